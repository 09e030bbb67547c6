"""A small vision transformer on endpoints of any size, shrunk to 96 pixels."""

import torch
from torch import Tensor, nn

from .training import encoder

SIZE, PATCH, WIDTH = 96, 12, 48


class SmallViT(nn.Module):
    """The logit that an endpoint is stable, from uint8 images (batch, 96, 96, 3)."""

    def __init__(self) -> None:
        super().__init__()
        self.patches = nn.Conv2d(3, WIDTH, PATCH, PATCH)
        self.place = nn.Parameter(0.3 * torch.randn((SIZE // PATCH) ** 2, WIDTH))
        self.encoder = encoder(WIDTH, layers=3, heads=3)
        self.head = nn.Linear(WIDTH, 1)

    def forward(self, images: Tensor) -> Tensor:
        pixels = images.permute(0, 3, 1, 2) / 64 - 1
        if self.training:
            pixels = _turned(pixels)
        tokens = self.patches(pixels).flatten(2).mT + self.place
        return self.head(self.encoder(tokens).mean(dim=1))[:, 0]


def _turned(pixels: Tensor) -> Tensor:
    """Each image at a random angle, and mirrored half of the time; neither changes its label."""
    angle = 2 * torch.pi * torch.rand(len(pixels))
    mirror, cos, sin = 2 * torch.randint(2, angle.shape) - 1, angle.cos(), angle.sin()
    maps = torch.stack([mirror * cos, -sin, 0 * cos, mirror * sin, cos, 0 * cos], dim=1)
    grid = nn.functional.affine_grid(maps.view(-1, 2, 3).to(pixels), list(pixels.shape), False)
    return nn.functional.grid_sample(pixels, grid, padding_mode="border", align_corners=False)
