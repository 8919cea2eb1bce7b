import { ingest } from '@trueup/file-import';
import type { Context } from '@trueup/host';
import { itemEvent } from './hinted-items';
import type { TestPipeline } from './test-pipeline';

export interface Item {
  id: number;
  /** Null deletes the row. */
  amount: string | null;
  at?: string;
  kind?: string;
  customer?: string;
  currency?: string;
}

/** Versions of rows of the `items` fixture, applied from dumps, so that a test needs no Kafka. */
export class ItemEvents {
  private readonly context: Context;
  private lsn = 1_000;

  constructor(private readonly pipeline: TestPipeline) {
    this.context = pipeline.context();
  }

  /** Returns the dump's path. Each version has the next LSN, from 1001, and that as its transaction. */
  async apply(...versions: Item[]): Promise<string> {
    const lines = versions.map((item) => {
      const lsn = ++this.lsn;
      return itemEvent(item.amount === null ? 'd' : 'c', item, {
        lsn,
        txId: lsn,
        ts_ms: Date.UTC(2026, 0),
      });
    });
    const file = this.pipeline.write(`items-${this.lsn}.ndjson`, lines.join('\n'));
    await ingest(this.context, [file], () => undefined);
    return file;
  }
}
