# From the repository's root: docker build -f packages/hosted/deploy/Dockerfile -t tesseron-hosted .
FROM node:22-slim AS build
WORKDIR /source
COPY . .
RUN npm run pack
WORKDIR /gateway
RUN npm init --yes && npm install --omit=dev --no-audit --no-fund \
    /source/tarballs/tesseron-core-*.tgz \
    /source/tarballs/tesseron-mcp-*.tgz \
    /source/tarballs/tesseron-hosted-*.tgz

FROM node:22-slim
COPY --from=build /gateway/node_modules /gateway/node_modules
RUN install --directory --owner node --mode 700 /state
USER node
VOLUME /state
ENV NODE_ENV=production TESSERON_HOST=0.0.0.0 TESSERON_PORT=7477 TESSERON_STATE_DIR=/state
EXPOSE 7477
# Node itself is the first process, so that it gets SIGTERM and drains.
ENTRYPOINT ["node", "/gateway/node_modules/@tesseron/hosted/bin/tesseron-hosted.js"]
