import { deepEqual } from 'node:assert/strict';
import {
  decodeMessages,
  MessageParser,
  type ReceivedMessage,
  TableDecoder,
} from '@trueup/change-events';
import type { RowVersion } from '@trueup/decide';
import { checkBooks, checkEveryVersionPosted } from './check-books';
import { ModelConnector } from './model-connector';
import { ModelSource } from './model-source';
import { KEYS, type Scenario, type Step } from './scenario';
import type { SimulatedLedger } from './simulated-ledger';

const SIGNAL_SESSION = 9;

/** Work of several stages, between any two of which anything else may happen. */
type Stages = AsyncGenerator<undefined, void>;

/** Plays a scenario, lets everything catch up, and throws unless the ledger equals the model. */
export async function simulate(scenario: Scenario, ledger: SimulatedLedger): Promise<void> {
  const world = new World(scenario, ledger);
  for (const step of scenario.steps) await world.play(step);
  await world.catchUp();

  const books = await ledger.read();
  checkBooks(books, world.source.rows);
  if (scenario.startsEmpty && scenario.troubles.length === 0) {
    checkEveryVersionPosted(books, world.source.log);
  }
  await world.apply(world.connector.partitions.flat(), false);
  deepEqual((await ledger.read()).history, books.history, 'A replay of everything added entries');
}

class World {
  readonly source: ModelSource;
  readonly connector: ModelConnector;
  private readonly offsets = new Map<ReceivedMessage[], number>();
  private readonly decoder: TableDecoder;
  private readonly parser = new MessageParser(() => 'There is no registry');
  private readonly underWay = new Map<string, Stages>();

  constructor(
    private readonly scenario: Scenario,
    private readonly ledger: SimulatedLedger,
  ) {
    const { partitions, troubles, firstXid, startsEmpty } = scenario;
    // A key change takes omitted values from the former row, which is sure to be current only
    // where nothing can overtake the stream.
    const isInOrder = partitions === 1 && troubles.length === 0 && startsEmpty;
    this.source = new ModelSource(firstXid);
    this.connector = new ModelConnector(this.source, partitions, isInOrder);
    this.decoder = new TableDecoder(ledger.source, true);
    if (startsEmpty) this.connector.snapshot(true);
  }

  async play(step: Step): Promise<void> {
    const { source, connector } = this;
    switch (step.kind) {
      case 'put':
        return source.put(step.session, step.key, step.row);
      case 'delete':
        return source.delete(step.session, step.key);
      case 'change key':
        return source.changeKey(step.session, step.key, step.to);
      case 'copy':
        return source.copy(step.session, KEYS, step.row);
      case 'truncate':
        return source.truncate(step.session);
      case 'write elsewhere':
        return source.run(step.session);
      case 'commit':
      case 'rollback':
        return source.end(step.session, step.kind);
      case 'stream':
        return connector.stream(step.count);
      case 'flush':
      case 'restart':
        return connector[step.kind]();
      case 'resend':
        return connector.resend(step.partition, step.count);
      case 'snapshot':
        if (connector.hasStarted && !this.scenario.troubles.includes('lost slot')) return;
        return connector.snapshot(step.isExported);
      case 'blocking':
        return connector.blockingSnapshot(step.isAtNextChange);
      case 'incremental':
        return this.advance(step.kind, this.incrementalSnapshot());
      case 'reread':
        if (!connector.hasStarted) return;
        return this.advance(step.kind, this.reread(step.keys));
      case 'consume':
        return this.consume(step);
    }
  }

  async catchUp(): Promise<void> {
    const { source, connector } = this;
    source.commitAll();
    if (!connector.hasStarted) connector.snapshot(true);
    connector.stream(source.log.length);
    const takes = connector.partitions.map(({ length }, partition) => ({
      partition,
      count: length,
    }));
    await this.consume({ kind: 'consume', takes, crash: 'never' });

    // No snapshot reports a row that is gone, so those take a repair.
    const repair = this.reread([...connector.skippedKeys].filter((key) => !source.rows.has(key)));
    while (!(await repair.next()).done);
  }

  apply(messages: ReceivedMessage[], crashesBeforeCommit: boolean): Promise<void> {
    const { inputs } = decodeMessages(messages, this.parser, () => this.decoder);
    return this.ledger.write(inputs, crashesBeforeCommit);
  }

  private async consume({ takes, crash }: Extract<Step, { kind: 'consume' }>): Promise<void> {
    const { partitions } = this.connector;
    const reached = new Map(this.offsets);
    const messages = takes.flatMap(({ partition, count }) => {
      const log = partitions[partition % partitions.length] ?? [];
      const from = reached.get(log) ?? 0;
      reached.set(log, Math.min(from + count, log.length));
      return log.slice(from, from + count);
    });
    if (messages.length > 0) await this.apply(messages, crash === 'before commit');
    if (crash === 'never') for (const [log, offset] of reached) this.offsets.set(log, offset);
  }

  private async advance(name: string, fresh: Stages): Promise<void> {
    const stages = this.underWay.get(name) ?? fresh;
    this.underWay.set(name, stages);
    if (this.source.isReadable && (await stages.next()).done) this.underWay.delete(name);
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- its stages are driven as a reread's are
  private async *incrementalSnapshot(): Stages {
    const { source } = this;
    source.run(SIGNAL_SESSION, { op: 'window-open' });
    source.end(SIGNAL_SESSION, 'commit');
    yield;
    const chunk = new Map(source.rows);
    yield;
    source.run(SIGNAL_SESSION, { op: 'window-close', chunk });
    yield;
    source.end(SIGNAL_SESSION, 'commit');
  }

  private async *reread(keys: string[]): Stages {
    const { source, ledger } = this;
    const stored = (await ledger.read()).rows;
    yield;
    const changes = keys.map((key): RowVersion => {
      const row = source.rows.get(key);
      return {
        action: row ? 'upsert' : 'delete',
        source: ledger.source,
        key,
        fields: row ? { id: key, ...row } : {},
        position: { kind: 'reread', lsn: source.walEnd, snapshot: source.snapshot },
        xid: null,
        committedAt: null,
        expectedMarks: stored.get(key)?.marks ?? {},
        message: {
          origin: { kind: 'repair', name: null, partition: null, offset: 0n },
          key: null,
          value: null,
        },
      };
    });
    yield;
    await ledger.write(changes, false);
  }
}
