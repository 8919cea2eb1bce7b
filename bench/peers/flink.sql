SET parallelism.default=2;
SET pipeline.object-reuse=true;
SET execution.checkpointing.interval=10 s;
SET execution.checkpointing.dir=file://{folder}/checkpoints;
SET table.local-time-zone=UTC;
SET table.exec.source.cdc-events-duplicate=true;
SET table.exec.mini-batch.enabled=true;
SET table.exec.mini-batch.allow-latency=200 ms;
SET table.exec.mini-batch.size=5000;
SET table.optimizer.reuse-optimize-block-with-digest-enabled=true;
SET rest.address=127.0.0.1;
SET rest.bind-address=127.0.0.1;
SET jobmanager.rpc.address=127.0.0.1;
SET jobmanager.bind-host=127.0.0.1;
SET taskmanager.host=127.0.0.1;
SET taskmanager.bind-host=127.0.0.1;

CREATE TABLE changes (
  id BIGINT PRIMARY KEY NOT ENFORCED, invoice_no STRING, customer_id STRING,
  amount DECIMAL(14,3), currency STRING, occurred_at TIMESTAMP_LTZ(6)
) WITH (
  'connector'='kafka', 'topic'='{topic}', 'properties.bootstrap.servers'='{brokers}',
  'properties.group.id'='{group}', 'properties.max.poll.records'='10000',
  'scan.startup.mode'='earliest-offset', 'format'='debezium-json',
  'debezium-json.schema-include'='{hasSchemas}', 'debezium-json.timestamp-format.standard'='ISO-8601'
);
CREATE TEMPORARY VIEW current_lines AS
  SELECT id, invoice_no, customer_id, amount, currency, CAST(occurred_at AS TIMESTAMP(6)) AS occurred_at FROM changes;

CREATE TABLE mirror (
  id BIGINT PRIMARY KEY NOT ENFORCED, invoice_no STRING, customer_id STRING,
  amount DECIMAL(14,3), currency STRING, occurred_at TIMESTAMP(6)
) WITH ('table-name'='mirror', {sink});
CREATE TABLE balances (
  customer_id STRING, currency STRING, total DECIMAL(38,3), PRIMARY KEY (customer_id, currency) NOT ENFORCED
) WITH ('table-name'='balances', {sink});
CREATE TABLE hourly (
  hour_start TIMESTAMP(6), currency STRING, total DECIMAL(38,3), PRIMARY KEY (hour_start, currency) NOT ENFORCED
) WITH ('table-name'='hourly', {sink});

INSERT INTO mirror SELECT * FROM current_lines;
INSERT INTO balances SELECT customer_id, currency, SUM(amount) FROM current_lines GROUP BY customer_id, currency;
INSERT INTO hourly SELECT FLOOR(occurred_at TO HOUR), currency, SUM(amount) FROM current_lines GROUP BY FLOOR(occurred_at TO HOUR), currency;
