# Neo4j, and the server on it. Both listen on this machine's loopback only.
#
#   export NEO4J_PASSWORD=...         # 8 characters or more, without a slash; a .env file works too
#   docker compose up -d neo4j        # the database alone
#   export LATTICEMATCH_TOKEN=...     # the server refuses to start without one
#   docker compose up -d
services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 characters or more}"
      NEO4J_server_memory_heap_max__size: "${NEO4J_HEAP:-1g}"
      NEO4J_server_memory_pagecache_size: "${NEO4J_PAGE_CACHE:-1g}"
      NEO4J_dbms_usage__report_enabled: "false"
    ports:
      - "127.0.0.1:7687:7687"
      - "127.0.0.1:7474:7474"
    volumes:
      - neo4j-data:/data
    healthcheck:
      # The image reads every NEO4J_ variable as a setting, so the password is taken from NEO4J_AUTH.
      test: ["CMD-SHELL", 'NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$${NEO4J_AUTH#*/}" cypher-shell ''RETURN 1''']
      interval: 10s
      timeout: 10s
      retries: 12
      start_period: 30s
    stop_grace_period: 1m
    restart: unless-stopped

  server:
    build: .
    environment:
      LATTICEMATCH_STORE: bolt://neo4j:7687
      LATTICEMATCH_TOKEN: "${LATTICEMATCH_TOKEN:-}"
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: "${NEO4J_PASSWORD}"
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - server-data:/data
    depends_on:
      neo4j:
        condition: service_healthy
    restart: unless-stopped

volumes:
  neo4j-data:
  server-data:
