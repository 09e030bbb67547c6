"""Where the colonies of a picture lie, and what else is on the agar."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import ndimage
from skimage.measure import label, regionprops

from ..canvas import Canvas, magnitude, sample, smooth
from ..frames import Frame, angles
from ..picture import Picture
from ..prepare.hints import hidden_on
from ..segment.masks import round_element, roundness
from ..segment.scene import Box
from ..segment.support import RIVAL_AREA
from .agar import Agar, guess_agar
from .colors import EDGE, cover_of, even_samples, learn_colors, without_fringes
from .discs import CLEAR, Disc, clump_sized, find_discs, without_tips

COARSE, FINE = 1000, 2600  # px along the longer side
SMALLEST, LARGE = 10, 40  # radii in the image: to be listed, and to be traced
LEAST = 4  # a radius on any canvas
MENISCUS = 0.06  # of the dish's radius: the band beyond the flat agar in which colonies still grow
PLAINLY = 8  # clear discs
SMALLER = 0.55  # of the usual radius; a smaller circle with a short arc is a bump of a clump


@dataclass(frozen=True)
class Layout:
    """Positions are in the image. The discs are in reading order."""

    agar: Agar
    discs: tuple[Disc, ...]
    patches: tuple[np.ndarray, ...]  # outlines of what covers the agar and is no colony found
    specks: int  # spots that are too small to list
    smallest: float  # the radius from which a colony is listed
    explained: float  # the share of what covers the agar that lies in a disc

    @property
    def clear(self) -> tuple[Disc, ...]:
        """The discs that meet agar on most sides."""
        return tuple(disc for disc in self.discs if disc.arc > CLEAR)

    @property
    def plain(self) -> bool:
        """Whether so many discs are clear that they are no pattern within one colony."""
        return len(self.clear) >= max(PLAINLY, 0.2 * len(self.discs))

    @property
    def convincing(self) -> bool:
        """The lobes and sectors of one colony have arcs too, but they leave most of it over."""
        notched = any(disc.arc > 0.45 for disc in self.discs)  # as by a dark strain
        return self.plain or (notched and self.explained > (0.5 if self.clear else 0.8))

    @property
    def crowded(self) -> bool:
        """Whether there are several colonies, of which none is the main one."""
        area = np.sort([disc.radius**2 for disc in self.discs])
        return len(area) > 1 and (area[-2] > RIVAL_AREA * area[-1] or area[:-1].sum() > area[-1])


def _in_dish(agar: Agar, net: Canvas, discs: list[Disc]) -> list[Disc]:
    """The dish's wall shows glare and mirror images, so near it a circle must be clearer."""
    beyond = ndimage.distance_transform_edt(~agar.dish) - ndimage.distance_transform_edt(agar.dish)
    beyond *= agar.overview.factor / net.factor * (not agar.dish.all())
    meniscus = -MENISCUS * beyond.min()
    usual = np.median([d.radius for d in discs if d.arc > CLEAR] or [0])

    def holds(disc: Disc) -> bool:
        x, y = np.rint(agar.overview.from_image(net.to_image(disc.center))).astype(int)
        out = beyond[np.clip(y, 0, len(beyond) - 1), np.clip(x, 0, beyond.shape[1] - 1)]
        if meniscus and out > -disc.radius / 2:
            return out < meniscus and disc.arc > 0.25 and disc.radius > 0.8 * usual
        return disc.arc > CLEAR or disc.radius > SMALLER * usual

    return list(filter(holds, discs))


def _rough(cover: np.ndarray, discs: list[Disc], least: float) -> list[Disc]:
    """One disc for each compact patch whose outline is too lobed for a clear circle."""
    patches = label(ndimage.binary_fill_holes(cover > 0.5))
    rows, columns = np.rint([[d.y for d in discs], [d.x for d in discs]]).astype(int)
    owner = patches[rows.clip(0, len(cover) - 1), columns.clip(0, cover.shape[1] - 1)]
    clear = np.array([disc.radius for disc in discs if disc.arc > CLEAR])
    kept, added = np.ones(len(discs), bool), []
    for patch in regionprops(patches):
        radius, own = float(np.sqrt(patch.num_pixels / np.pi)), owner == patch.label
        if radius < least or any(discs[k].arc > CLEAR for k in np.flatnonzero(own)):
            continue
        filled = cover[patch.slice][patch.image].mean() > 0.75
        clump = clump_sized(np.array(radius), clear)
        if filled and not clump and roundness(patch.image) > 0.72 and patch.solidity > 0.88:
            kept &= ~own
            y, x = patch.centroid
            added.append(Disc(float(x), float(y), radius, CLEAR + 1e-6))
    return [disc for disc, keep in zip(discs, kept, strict=True) if keep] + added


def _standing_out(agar: Agar, net: Canvas, threshold: float) -> list[Disc]:
    """The clear discs of any colour."""
    cover = (magnitude(smooth(net.planes, 0.8)) / (2 * threshold)).clip(max=1)
    large = LARGE / net.factor
    discs = find_discs(cover, max(LEAST, 0.8 * SMALLEST / net.factor), large)
    clear = [
        d for d in _rough(cover, discs, large) if d.arc > (CLEAR if d.radius < large else 0.35)
    ]
    return _in_dish(agar, net, clear)


def _first_look(picture: Picture, box: Box, factor: int) -> tuple[Agar, Canvas, list[Disc]] | None:
    """The agar on which the most discs stand out."""
    best = None
    for agar in guess_agar(picture, box):
        net = agar.net(picture, box, factor)
        discs = _standing_out(agar, net, agar.threshold)
        if len(discs) > (len(best[2]) if best else 0):
            best = agar, net, discs
        if len(discs) > 20:
            break
    return best


def _leftovers(
    cover: np.ndarray, discs: list[Disc], least: float
) -> tuple[list[np.ndarray], int, float]:
    """The outlines of other patches that could hold a colony, the number of smaller spots, and the
    discs' share of the area that they and those patches have."""
    mask, taken = (cover > 0.5).view(np.uint8), np.zeros(cover.shape, np.uint8)
    for disc in discs:
        cv2.circle(taken, (round(disc.x), round(disc.y)), round(1.12 * disc.radius + 1), 1, -1)
    _, spots, stats, _ = cv2.connectedComponentsWithStats(mask)
    width, area = stats[:, 2:4].max(axis=1), stats[:, 4]
    speck = (width > least) & (width < 2.2 * least) & (area > 0.55 * width**2)
    speck[np.unique(spots[taken > 0])] = False
    rest = cv2.morphologyEx(mask & ~taken, cv2.MORPH_OPEN, round_element(round(0.8 * least)))
    outlines = cv2.findContours(rest * ~speck[spots], cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    inside = int(np.count_nonzero(mask & taken))
    explained = inside / max(inside + int(np.count_nonzero(rest)), 1)
    return [outline[:, 0] for outline in outlines], int(speck[1:].sum()), explained


def _mostly_seen(discs: list[Disc], hidden: np.ndarray) -> list[Disc]:
    def share(disc: Disc) -> float:
        x, y = Frame(disc.center).to_xy(disc.radius * np.array([[0.4], [0.7], [0.9]]), angles(24))
        return float(sample(planes, x, y).mean())

    planes = hidden[None].astype(np.float32)
    return [disc for disc in discs if share(disc) < 0.5] if hidden.any() else discs


def _in_rows(discs: list[Disc], height: float) -> tuple[Disc, ...]:
    """Row by row from the top, and each from the left."""
    rows: list[list[Disc]] = []
    for disc in sorted(discs, key=lambda disc: disc.y):
        if not rows or disc.y > rows[-1][0].y + height:
            rows.append([])
        rows[-1].append(disc)
    return tuple(disc for row in rows for disc in sorted(row, key=lambda disc: disc.x))


def find_layout(picture: Picture, box: Box, *, thorough: bool) -> Layout | None:
    """None unless two colonies stand out. If `thorough`, they are sought at full size too."""
    side = max(box[2] - box[0], box[3] - box[1])
    coarse, fine = -(-side // COARSE), -(-side // FINE)
    seen = _first_look(picture, box, coarse)
    if thorough and LEAST * coarse > SMALLEST and (seen is None or len(seen[2]) < 2):
        seen = _first_look(picture, box, fine)
    if seen is None or len(seen[2]) < 2:
        return None
    # Shadows and halos stand out too; the colonies' own colours tell them off.
    agar, net, discs = seen
    level = EDGE * float(
        np.quantile(magnitude(even_samples([(net.planes, discs)], agar.color)[0].T), 0.25)
    )
    discs = (level > agar.threshold and _standing_out(agar, net, level)) or discs
    colors = learn_colors(
        *even_samples([(net.planes, discs)], agar.color), np.zeros((0, len(agar.gain))), agar.color
    )
    colors = without_fringes(colors, net.planes, discs)
    usual = float(np.median([disc.radius for disc in discs])) * net.factor

    net = agar.net(picture, box, fine)
    planes, least = smooth(net.planes, 1.0), max(LEAST, SMALLEST / fine)
    # Whatever lights a channel is a colony, in whichever mix of strains.
    if picture.has_channels:
        cover = (magnitude(planes) / (2 * max(level, agar.threshold))).clip(max=1)
    else:
        cover = cover_of(planes, colors)
    large = LARGE / fine
    discs = without_tips(cover, find_discs(cover, least, large))
    hidden = hidden_on(picture, net)
    discs = _mostly_seen(_in_dish(agar, net, _rough(cover, discs, large)), hidden)
    cover *= ~hidden * agar.resized(ndimage.binary_erosion(agar.dish, border_value=1), net)
    outlines, specks, explained = _leftovers(cover, discs, least)
    placed = []
    for disc in discs:
        x, y = net.to_image(disc.center).tolist()
        placed.append(replace(disc, x=x, y=y, radius=disc.radius * fine))
    patches = tuple(net.to_image(outline) for outline in outlines)
    return Layout(agar, _in_rows(placed, 1.5 * usual), patches, specks, least * fine, explained)
