ARG BASE_IMAGE=node:22-bookworm-slim
FROM $BASE_IMAGE
WORKDIR /app
COPY . .
USER 1000
CMD ["node", "server.js"]
