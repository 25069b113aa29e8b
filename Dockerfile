FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock ./
COPY config config
COPY migrations migrations
COPY src src
COPY web web
RUN cargo build --locked --release --features cluster --bin walkrank

FROM debian:bookworm-slim
RUN useradd --system --uid 10001 walkrank && install --directory --owner walkrank /data
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /source/target/release/walkrank /usr/local/bin/
USER 10001
ENV WALKRANK_LISTEN=0.0.0.0:8080 WALKRANK_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["walkrank", "health"]
ENTRYPOINT ["walkrank"]
