services:
  coordinator:
    image: ${AEOLIA_IMAGE:-aeolia}
    build:
      context: ../..
      dockerfile: deploy/docker/Dockerfile
      args:
        BUILD_IMAGE: ${BUILD_IMAGE:-rust:1-bookworm}
        BASE_IMAGE: ${BASE_IMAGE:-debian:bookworm-slim}
    command: coordinator --state /state --listen 0.0.0.0:7100 --advertise coordinator
    restart: unless-stopped
    volumes:
      - state:/state
      - ${STUDIES:-../../examples}:/studies:ro

  worker:
    image: ${AEOLIA_IMAGE:-aeolia}
    command: worker --threads ${THREADS:-1}
    restart: unless-stopped
    depends_on: [coordinator]
    volumes:
      - state:/state:ro

volumes:
  state:
