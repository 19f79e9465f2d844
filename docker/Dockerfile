# The worker image. Its context is the installed package. It has no RUN, so its base needs nothing but node.
ARG BASE_IMAGE=node:22-bookworm-slim
FROM ${BASE_IMAGE}
COPY package.json /opt/stubctl/
COPY dist/bundle /opt/stubctl/dist/bundle/
USER 1000:1000
EXPOSE 5000
ENTRYPOINT []
CMD ["node", "/opt/stubctl/dist/bundle/docmock.entry.js"]
