# The paper's sizes, and ours where it gives none.
analytic: {size: 2048, trials: 30000}
pixel: {images: 10}
