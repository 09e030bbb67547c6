"""The report page of a picture of several colonies: a numbered map, and a gallery."""

from typing import Any

import numpy as np

from ..imaging.canvas import reduce
from ..imaging.dish.single import box_of
from ..imaging.locate.masks import hull_corners
from ..result import Colony, Result
from .html import figure_url, photo_url, render
from .methods import methods
from .photo import photo_figure
from .sentences import answer, command, title, verdict_sentence
from .style import styled
from .views import photograph_view

TILE = 120  # px: the most that a picture in the gallery needs


def _card(result: Result, colony: Colony) -> dict[str, Any]:
    picture, dish, own = result._evidence.picture, result._evidence.dish, colony.result
    assert dish
    height, width = picture.pixels.shape[:2]
    box = box_of(dish.members[colony.number - 1].disc, (0, 0, width, height), 1.2)
    tile = reduce(picture.original, box, 1 + int(colony.radius / TILE))
    rows = zip(result.strains, colony.fraction, colony.sectors, strict=True)
    return {
        "colony": colony,
        "photo": photo_url(picture.display(tile.planes.transpose(1, 2, 0))),
        "shares": [row for row in rows if row[2] or row[1] >= 0.005],
        "words": own and (answer(own) or verdict_sentence(own)),
    }


@styled()
def render_dish(result: Result) -> str:
    """One HTML page that needs no network and no script."""
    dish, view = result._evidence.dish, photograph_view(result._evidence, size=2100)
    assert dish
    agar = dish.layout.agar
    fraction = np.array([colony.fraction for colony in result.colonies])
    sectors = np.array([colony.sectors for colony in result.colonies])
    alone = (sectors > 0) & (np.count_nonzero(sectors, axis=1) == 1)[:, None]
    columns = fraction.mean(axis=0), np.count_nonzero(sectors, axis=0), alone.sum(axis=0)
    return render(
        "dish.html",
        title=title(result),
        result=result,
        answer=answer(result),
        sentence=verdict_sentence(result),
        command=command(result),
        photo=photo_url(view.rgb),
        box=view.box,
        figure=figure_url(photo_figure(result, view)),
        excluded=result._evidence.picture.excluded,
        methods=methods(result),
        agar=None if agar.dish.all() else agar.overview.to_image(hull_corners(agar.dish)),
        patches=dish.layout.patches,
        totals=list(zip(result.strains, *(column.tolist() for column in columns), strict=True)),
        cards=[_card(result, colony) for colony in result.colonies],
    )
