import { randomUUID } from 'node:crypto';
import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { UserError } from '@trueup/errors';
import { asFollower, moveFollower } from '@trueup/followers';
import type { Context } from '@trueup/host';
import { type Queryable, queryRows } from '@trueup/postgres';
import { z } from 'zod';
import type { FileStore } from './file-store';
import { FolderStore } from './folder-store';
import type { WorkFolder } from './parquet-writer';

export const ARCHIVER = 'archiver';

const MARKER = '_trueup.json';
const START_ANEW = 'Set TRUEUP_LAKE_URL to another place, or empty this one.';

/** It ties the files to their record in the ledger, so a lake can be moved, or emptied and remade. */
const markerSchema = z.object({
  lake: z.uuid(),
  pipeline: z.string(),
  position: z.string().regex(/^\d{1,18}$/),
});
type Marker = z.output<typeof markerSchema>;

/** Hears of each file once it is in place. */
export type OnFile = (rows: number) => Promise<void> | void;

/** A lake that this process alone may write, until another claims it. */
export class Lake {
  private readonly owner = randomUUID();

  private constructor(
    readonly id: string,
    readonly context: Context,
    private readonly store: FileStore,
    private readonly scratch: string,
    readonly signal?: AbortSignal,
  ) {}

  /** The caller holds the archive lock. Whoever held it before and has not noticed is fenced out. */
  static async claim<T>(
    context: Context,
    work: (lake: Lake) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const url = context.env.required('TRUEUP_LAKE_URL');
    const store = url.startsWith('s3://')
      ? new (await import('./s3-store')).S3Store(url, context.config.lake)
      : new FolderStore(resolve(url));
    let scratch: string | undefined;
    try {
      const marker = await readMarker(store, url);
      const id = marker?.lake ?? randomUUID();
      scratch = await makeScratch(id);
      const lake = new Lake(id, context, store, scratch, signal);
      // Nothing is recorded of a lake that cannot be written.
      if (!marker) await lake.mark(0n, () => Promise.resolve());
      await lake.adopt(marker, url);
      await store.takeOver();
      return await work(lake);
    } catch (cause) {
      if (cause instanceof UserError) throw cause;
      throw new Error(`Writing the lake at ${url} (TRUEUP_LAKE_URL)`, { cause });
    } finally {
      store.close();
      if (scratch) await rm(scratch, { recursive: true, force: true });
    }
  }

  /** Its position says how much of history is in raw/ for certain. */
  get follower(): string {
    return `${ARCHIVER}/${this.id}`;
  }

  /** Records that raw/ holds history up to this position, unless we have lost the lake. */
  advance(position: bigint): Promise<void> {
    return asFollower(this.context.ledger, this.follower, async (tx) => {
      await this.record('SELECT', [], tx);
      await moveFollower(tx, this.follower, position);
    });
  }

  /** Runs SQL that reads the CTE `owned`, whose one row is our lake, unless we have lost it. */
  async record(
    sql: string,
    values: unknown[] = [],
    db: Queryable = this.context.ledger,
  ): Promise<void> {
    const [id, owner] = [values.length + 1, values.length + 2];
    const { rowCount } = await db.query(
      `WITH owned AS (SELECT id FROM lakes WHERE id = $${id} AND owner = $${owner} FOR NO KEY UPDATE),
            recorded AS (${sql})
       SELECT FROM owned`,
      [...values, this.id, this.owner],
    );
    if (!rowCount) throw new Error('Another archiver has taken over');
  }

  put(path: string, localFile: string): Promise<void> {
    return this.store.put(path, localFile, this.fence);
  }

  async remove(path: string): Promise<void> {
    await this.fence();
    await this.store.remove(path);
  }

  /** Says in the lake itself how far into history its files may reach. */
  async mark(position: bigint, fence = this.fence): Promise<void> {
    const { name: pipeline } = this.context.config;
    const marker: Marker = { lake: this.id, pipeline, position: String(position) };
    const localFile = join(this.scratch, MARKER);
    await writeFile(localFile, `${JSON.stringify(marker)}\n`);
    await this.store.put(MARKER, localFile, fence);
  }

  async inWorkFolder<T>(work: (workFolder: WorkFolder) => Promise<T>): Promise<T> {
    const folder = await mkdtemp(join(this.scratch, 'work-'));
    try {
      return await work({
        folder,
        decimals: this.context.config.lake.decimals,
        signal: this.signal,
      });
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  private readonly fence = (): Promise<void> => this.record('SELECT');

  private async adopt(marker: Marker | undefined, url: string): Promise<void> {
    const { ledger, config } = this.context;
    if (!marker || (marker.position === '0' && marker.pipeline === config.name)) {
      const sql = 'INSERT INTO lakes (id, decimals) VALUES ($1, $2) ON CONFLICT DO NOTHING';
      await ledger.query(sql, [this.id, config.lake.decimals]);
    }
    const { known, written } = await asFollower(ledger, this.follower, async (tx, { position }) => {
      const [claimed] = await queryRows<{ decimals: number; planned: string }>(
        tx,
        'UPDATE lakes SET owner = $2 WHERE id = $1 RETURNING decimals, planned',
        [this.id, this.owner],
      );
      return { known: claimed, written: position };
    });
    if (!known) throw new UserError(`The lake at ${url} is another ledger's.`, START_ANEW);
    if (BigInt(marker?.position ?? 0) > BigInt(known.planned)) {
      throw new UserError(
        `The lake at ${url} is ahead of the ledger, as after a restore from a backup.`,
        START_ANEW,
      );
    }
    if (BigInt(marker?.position ?? 0) < written) {
      throw new UserError(
        `The lake at ${url} is an older copy: it lacks entries that were archived since.`,
        'Copy it again while the archiver is stopped, or empty it.',
      );
    }
    if (known.decimals !== config.lake.decimals) {
      throw new UserError(
        `The lake at ${url} has ${known.decimals} decimals, and lake.decimals is ${config.lake.decimals}.`,
        `All of its files must have one type. ${START_ANEW}`,
      );
    }
  }
}

async function readMarker(store: FileStore, url: string): Promise<Marker | undefined> {
  const text = await store.read(MARKER);
  if (text === undefined) {
    if (!(await store.holdsAnythingIn('raw'))) return undefined;
    throw new UserError(`${url} has files in raw/, but no ${MARKER} to say whose.`, START_ANEW);
  }
  try {
    return markerSchema.parse(JSON.parse(text));
  } catch {
    throw new UserError(`The ${MARKER} of the lake at ${url} is damaged.`, START_ANEW);
  }
}

/** Also removes what an archiver that was killed has left there. */
async function makeScratch(lakeId: string): Promise<string> {
  const prefix = `trueup-lake-${lakeId}-`;
  for (const name of await readdir(tmpdir())) {
    if (!name.startsWith(prefix)) continue;
    await rm(join(tmpdir(), name), { recursive: true, force: true }).catch(() => undefined);
  }
  return mkdtemp(join(tmpdir(), prefix));
}
