# The worker image with optional npm packages. Its base needs a shell and npm, and the host a way to npm's registry.
ARG BASE_IMAGE
FROM ${BASE_IMAGE}
ARG PACKAGES
USER 0
# One folder above our package, so that Node.js finds them and npm installs none of our own dependencies.
RUN npm install --prefix /opt --no-save --no-audit --no-fund ${PACKAGES} && npm cache clean --force
USER 1000:1000
