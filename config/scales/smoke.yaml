# The smallest sizes that run every rule, for tests.
analytic: {size: 512, trials: 100}
pixel: {size: 640, images: 1}
