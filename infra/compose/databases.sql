-- Run once, when the Postgres container of docker-compose.yml first starts.
CREATE DATABASE source;
CREATE DATABASE ledger;
CREATE DATABASE registry;
