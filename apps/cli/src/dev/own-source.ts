import { resolve } from 'node:path';
import { namesOf } from '@trueup/config';
import { applyConnector, connectOf, ownSlot, dryRunConnector } from '@trueup/connector';
import { describeFault, UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import type { LocalStack } from '@trueup/local-stack';
import { NotCaughtUp, waitAtFence } from '@trueup/reconciliation';
import { resync } from '@trueup/reprocessing';
import { sourceOf } from '@trueup/source-postgres';
import { reach } from '../command-context';
import { ACTOR, CATCH_UP_MS, LocalPipeline, type Startup } from './local-pipeline';
import { recordedSource, recordSource, requireSameSource } from './stack-source';

/** The user's own database, checked and ready to be streamed into a local stack. */
export class OwnSource {
  private constructor(
    private readonly context: Context,
    private readonly dir: string,
    private readonly identity: string,
    /** This folder streamed from it before, and the slot has since gone. */
    private readonly hasGap: boolean,
    /** What is about to be created in the source, in words for its owner. */
    readonly plan: string,
  ) {}

  /** Changes nothing, so that a mistake costs neither the stack's start nor a clean-up. */
  static async check(context: Context, dir: string): Promise<OwnSource> {
    const { config } = context;
    const foreign = config.tables.find(({ topics }) => topics !== undefined);
    if (foreign) {
      throw new UserError(
        `${foreign.name} names a topic, which the local Kafka will not have.`,
        'Remove "topic" from it, or use your own Kafka with: trueup run',
      );
    }
    await reach(context, 'source');
    const source = sourceOf(context);
    const identity = `the pipeline ${config.name} on ${await source.identify()}`;
    requireSameSource(dir, identity);

    const [slot, isKnown] = [await ownSlot(context), recordedSource(dir) !== undefined];
    if (slot && !isKnown) {
      throw new UserError(
        `The source already has the replication slot ${slot.name}, and this stack did not make it.`,
        slot.isActive
          ? 'Something is reading it. Give this trial another "name" in its mapping.'
          : `Give this trial another "name" in its mapping. Or, if nothing needs that slot, run: ${source.stream.removalSql().slot}`,
      );
    }
    const { database, faults, sql, slot: slotName } = await dryRunConnector(context);
    if (faults.length > 0) throw new UserError(faults.map(describeFault).join('\n\n'));
    const plan = [
      ...(sql.trim()
        ? [
            `In your database ${database}, TrueUp is about to set this up:\n\n${sql.trim().replace(/^(?=.)/gm, '  ')}\n`,
          ]
        : []),
      ...(slot
        ? []
        : [
            `Debezium is about to create the replication slot ${slotName} there. Your rows are only read.`,
          ]),
    ].join('\n');
    return new OwnSource(context, dir, identity, isKnown && (!slot || slot.isLost), plan);
  }

  /** To be called before the stack fills the folder. */
  claimFolder(): void {
    recordSource(this.dir, this.identity);
  }

  async start(stack: LocalStack, startup: Startup): Promise<LocalPipeline> {
    const { signal, onProgress } = startup;
    const { env } = this.context;
    const settings = {
      TRUEUP_SOURCE_URL: env.required('TRUEUP_SOURCE_URL'),
      TRUEUP_CONFIG: resolve(env.configPath),
    };
    const pipeline = new LocalPipeline(stack, settings, startup);
    const { context } = pipeline;

    onProgress('Preparing the ledger');
    await pipeline.prepareLedger();
    if (this.hasGap && (await connectOf(context).config())) {
      onProgress('The slot has gone since the last start, so the source is read anew');
      await resync(context, ACTOR, { onStep: onProgress, onRows: () => undefined });
    }
    await applyConnector(context, onProgress);

    onProgress('Starting the services, and reading your tables');
    pipeline.launchServices();
    await waitAtFence(context, { untilMs: Date.now() + CATCH_UP_MS, signal }).catch(
      (error: unknown) => {
        // The first snapshot of a large source takes as long as it takes.
        if (!(error instanceof NotCaughtUp)) throw error;
        onProgress(`Not caught up yet. ${error.message}`);
      },
    );
    return pipeline;
  }

  /** How to remove what is left in the source. Undefined if there is surely no slot. */
  async farewell(): Promise<string | undefined> {
    if (!(await ownSlot(this.context).catch(() => 'unknown'))) return undefined;
    const { slot } = namesOf(this.context.config.name);
    const removal = sourceOf(this.context).stream.removalSql();
    return `
The replication slot ${slot} is still in your database. Until TrueUp reads it again, Postgres keeps
all new WAL for it, which will fill the disk. Unless you start again soon, run there:

  ${removal.slot}

A later start then reads your tables anew. To remove the rest as well:

  ${removal.rest.join('\n  ')}`;
  }
}
