import { topicOfTable } from '@trueup/config';
import { sendJson } from '@trueup/http';
import { TestKafka } from '@trueup/kafka/testing';
import { type Database, queryOne } from '@trueup/postgres';
import { stackSetting, TestPipeline, WIRE_FORMATS } from '@trueup/testing';
import { isTrue } from './books';
import { type Input, LINE_COLUMNS, LINES_MAPPING, loadInput } from './input';
import { pause } from './stack';

export type Format = keyof typeof WIRE_FORMATS;

const IS_STREAMING = `EXISTS (SELECT FROM pg_replication_slots JOIN pg_stat_replication ON pid = active_pid
                              WHERE database = current_database() AND state IN ('catchup', 'streaming'))`;

/** A source table `lines`, and the topic of its changes that every contender reads. */
export class Stream {
  readonly topic: string;
  readonly source: Database;
  readonly kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));

  private constructor(
    readonly pipeline: TestPipeline,
    readonly format: Format,
  ) {
    this.topic = topicOfTable(pipeline.name, { schema: 'public', table: 'lines' });
    this.source = pipeline.source;
  }

  /** Gives `work` a stream whose table is empty, and not yet captured. */
  static async with<T>(
    { format, input, decimals }: { format: Format; input?: Input; decimals?: string },
    work: (stream: Stream) => Promise<T>,
  ): Promise<T> {
    const { avro, settings } = WIRE_FORMATS[format];
    // The sink needs typed decimals, and no peer leaves a column out.
    const forPeers = {
      'column.include.list': '.*',
      'decimal.handling.mode':
        decimals ?? (format === 'JSON without schemas' ? 'string' : 'precise'),
    };
    const pipeline = await TestPipeline.create({
      config: {
        timezone: 'Europe/London',
        sources: { 'public.lines': LINES_MAPPING },
        connector: { settings: { ...settings, ...forPeers } },
      },
      // Flink cannot take an update or a delete without the old row.
      sql: `CREATE TABLE lines (${LINE_COLUMNS}); CREATE INDEX ON lines (occurred_at);
            ALTER TABLE lines REPLICA IDENTITY FULL`,
      avro,
    });
    const stream = new Stream(pipeline, format);
    try {
      if (input) await loadInput(pipeline.source, input);
      return await work(stream);
    } finally {
      await pipeline.close();
    }
  }

  /** Returns once the snapshot is over, so that each later change makes an event of its own. */
  async capture(): Promise<void> {
    await this.source.query('VACUUM ANALYZE lines');
    await this.pipeline.trueup('connector', 'apply');
    while (!(await isTrue(this.source, IS_STREAMING))) await pause(250);
  }

  /** Snapshots `input`, or the rows of another query, into the topic. Returns how many. */
  async snapshot(rows = 'TABLE input'): Promise<number> {
    const { rowCount } = await this.source.query(`INSERT INTO lines ${rows}`);
    await this.capture();
    return this.awaitEvents(rowCount ?? 0);
  }

  async countEvents(): Promise<number> {
    const bounds = await this.kafka.bounds(this.topic);
    return bounds.reduce((sum, { high }) => sum + Number(high), 0);
  }

  async awaitEvents(count: number): Promise<number> {
    while ((await this.countEvents()) < count) await pause(250);
    return count;
  }

  /** So that Debezium takes no CPU from a contender that drains a full topic. */
  async stopCapture(): Promise<void> {
    await sendJson(
      'PUT',
      `${stackSetting('TRUEUP_CONNECT_URL')}/connectors/${this.pipeline.name}/stop`,
    );
  }

  async countInput(): Promise<number> {
    const sql = 'SELECT count(*)::integer AS count FROM input';
    return (await queryOne<{ count: number }>(this.source, sql)).count;
  }
}
