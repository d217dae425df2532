ARG BUILD_IMAGE=rust:1-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
COPY . /source
# A build image that already holds the binary needs no compiler and no network.
RUN test -x /usr/local/bin/aeolia || cargo install --locked --path /source --root /usr/local
RUN mkdir /state

FROM ${BASE_IMAGE}
COPY --from=build /usr/local/bin/aeolia /usr/local/bin/aeolia
COPY --from=build --chown=10001:10001 /state /state
USER 10001:10001
WORKDIR /state
ENV AEOLIA_ACCESS=/state/access.toml
ENTRYPOINT ["/usr/local/bin/aeolia"]
CMD ["--help"]
