# The workflow's settings under this profile; ../config/README.md explains them.
scale: paper
device: cuda
download: true
