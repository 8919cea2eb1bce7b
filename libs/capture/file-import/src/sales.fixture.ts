import { Environment } from '@trueup/config';
import { Context } from '@trueup/host';
import { createLogger } from '@trueup/process';
import { TestPipeline } from '@trueup/testing';
import { importFiles, type ImportOptions } from './import-files';

const SALES = {
  key: ['id'],
  type: { value: 'PAYMENT', if_negative: 'REFUND' },
  customer: 'customer',
  amount: 'amount',
  currency: { value: 'EUR' },
  occurred_at: 'paid_at',
};

export const HEADER = 'id,customer,amount,paid_at';

/** One ledger for many cases, each with a source of its own. It knows no Kafka and no source database. */
export class Sales {
  private readonly sources: Record<string, object> = {};

  private constructor(readonly pipeline: TestPipeline) {}

  static async open(): Promise<Sales> {
    const pipeline = await TestPipeline.create({ config: {} });
    for (const name of Object.keys(pipeline.env))
      if (/SOURCE|KAFKA|CONNECT/.test(name)) Reflect.deleteProperty(pipeline.env, name);
    return new Sales(pipeline);
  }

  source(settings: object = {}, name = `sales${Object.keys(this.sources).length}`) {
    const { pipeline } = this;
    this.sources[name] = { ...SALES, ...settings };
    pipeline.configure({ timezone: 'Europe/Berlin', sources: this.sources });
    const rows = async (sql: string) =>
      (await pipeline.ledger.query<string[]>({ text: sql, values: [name], rowMode: 'array' })).rows;
    const importPaths = async (paths: string[], options: Partial<ImportOptions> = {}) => {
      const context = new Context(new Environment(pipeline.env), createLogger('stderr', 'silent'));
      try {
        return await importFiles(context, paths, { as: name, ...options });
      } finally {
        await context.close();
      }
    };
    return {
      name,
      importPaths,
      import: (file: string, content: string | Buffer, options?: Partial<ImportOptions>) =>
        importPaths([pipeline.write(file, content)], options),
      /** What history adds up to for each row: its key, customer, effect and time in UTC. */
      postings: async () =>
        (
          await rows(`SELECT source_key, customer_id, trim_scale(sum(amount)), to_char(occurred_at, 'YYYY-MM-DD HH24:MI')
                      FROM transaction_history WHERE source_table = $1
                      GROUP BY 1, 2, occurred_at HAVING sum(amount) <> 0 ORDER BY 1`)
        ).map((row) => row.join(' ')),
      entries: async () =>
        (await rows('SELECT FROM transaction_history WHERE source_table = $1')).length,
      letters: async () =>
        (
          await rows(`SELECT origin_offset, reason, coalesce(resolution, 'open') FROM dead_letters
                      WHERE source_table = $1 ORDER BY origin_partition, 1`)
        ).map((row) => row.join(' ')),
    };
  }
}

export const csv = (...rows: string[]): string => [HEADER, ...rows, ''].join('\n');
