import { ok } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Environment } from '@trueup/config';
import { Context } from '@trueup/host';
import { sendJson } from '@trueup/http';
import { TestKafka } from '@trueup/kafka/testing';
import { type Database, queryRows } from '@trueup/postgres';
import { createLogger } from '@trueup/process';
import { stringify } from 'yaml';
import { createDatabase, stackSetting, type TestDatabase, uniqueName } from './create-database';
import { createLedger } from './create-ledger';
import { eventually } from './eventually';
import { type Pager, startPager } from './pager';
import { runTrueup } from './run-trueup';
import { testWorker } from './test-worker';
import { type Outcome, TrueupProcess } from './trueup-process';

export interface PipelineOptions {
  /** `trueup.yaml`. It is given a name of its own. */
  config: object;
  /** Run in the source first. */
  sql?: string;
  avro?: boolean;
  /** Another Postgres than the stack's, for tests that stop it. */
  sourceServer?: string;
  ledgerServer?: string;
}

/** At the usual 10 ms, an idle connector takes a seventh of a core from the tests beside it. */
function pollingLess(config: { connector?: { settings?: object } }): object {
  const settings = { 'poll.interval.ms': '60', ...config.connector?.settings };
  return { ...config, connector: { ...config.connector, settings } };
}

/** A pipeline of its own on the test stack: a source, a migrated ledger, a folder and a pager. */
export class TestPipeline {
  readonly name = uniqueName('p');
  readonly dir = mkdtempSync(join(tmpdir(), 'trueup-pipeline-'));
  /** Later processes get whatever this holds then. */
  readonly env: Record<string, string>;
  readonly source: Database;
  readonly ledger: Database;
  private readonly processes: TrueupProcess[] = [];
  private readonly contexts: Context[] = [];
  private readonly closing = new AbortController();

  private constructor(
    private readonly databases: [source: TestDatabase, ledger: TestDatabase],
    readonly pager: Pager,
    avro: boolean,
  ) {
    const [source, ledger] = databases;
    [this.source, this.ledger] = [source.db, ledger.db];
    const shared = [
      'TRUEUP_KAFKA_BROKERS',
      'TRUEUP_CONNECT_URL',
      ...(avro ? ['TRUEUP_SCHEMA_REGISTRY_URL'] : []),
    ];
    this.env = {
      ...Object.fromEntries(shared.map((name) => [name, stackSetting(name)])),
      ...pager.env,
      TRUEUP_CONFIG: join(this.dir, 'trueup.yaml'),
      TRUEUP_SOURCE_URL: source.url,
      TRUEUP_DATABASE_URL: ledger.url,
      TRUEUP_PORT: '0',
    };
  }

  static async create({
    config,
    sql,
    avro = false,
    sourceServer,
    ledgerServer,
  }: PipelineOptions): Promise<TestPipeline> {
    const databases = await Promise.all([createDatabase(sourceServer), createLedger(ledgerServer)]);
    const pipeline = new TestPipeline(databases, await startPager(), avro);
    pipeline.configure(config);
    if (sql) await pipeline.source.query(sql);
    return pipeline;
  }

  configure(config: object): void {
    this.write(
      'trueup.yaml',
      stringify({ ...(testWorker ? pollingLess(config) : config), name: this.name }),
    );
  }

  /** Writes a file into the pipeline's folder, and returns its path. */
  write(name: string, content: string | Buffer): string {
    writeFileSync(join(this.dir, name), content);
    return join(this.dir, name);
  }

  /** For calling the libraries in this process, under the configuration as it is now. */
  context(): Context {
    const context = new Context(new Environment({ ...this.env }), createLogger('stderr', 'silent'));
    this.contexts.push(context);
    return context;
  }

  /** Starts a command as a process of its own. */
  spawn(...args: string[]): TrueupProcess {
    const process = new TrueupProcess(args, this.env, this.dir);
    this.processes.push(process);
    return process;
  }

  /** Runs a command to its end, whatever its exit code. */
  attempt(...args: string[]): Promise<Outcome> {
    return runTrueup(args, this.env, this.dir, this.closing.signal);
  }

  /** Runs a command that must succeed, and returns what it printed. */
  async trueup(...args: string[]): Promise<string> {
    const { code, stdout, stderr } = await this.attempt(...args);
    if (code === 0) return stdout;
    const services = this.processes.filter(({ child }) => child.spawnargs.includes('run'));
    const logs = services.map((one) => one.stdout.slice(-3_000) + one.stderr).join('\n');
    throw new Error(
      `trueup ${args.join(' ')} exited with ${String(code)}:\n${stdout}${stderr}\n${logs}`,
    );
  }

  /** Applies the connector, runs these services in one process, and waits until caught up. */
  async start(services = ['projector', 'aggregator']): Promise<TrueupProcess> {
    const running = this.spawn('run', ...services);
    await this.trueup('connector', 'apply');
    await this.wait();
    return running;
  }

  async wait(): Promise<void> {
    await this.trueup('wait', '--timeout', '180');
  }

  /** The report of `trueup reconcile --json`, with the exit code. */
  async reconcile(...args: string[]): Promise<Record<string, unknown>> {
    const { code, stdout } = await this.attempt('reconcile', '--json', ...args);
    return { ...(JSON.parse(stdout) as object), code };
  }

  /** Each balance under "customer currency", without trailing zeros. */
  async balances(): Promise<Record<string, string>> {
    const rows = await queryRows<{ name: string; balance: string }>(
      this.ledger,
      "SELECT customer_id || ' ' || currency AS name, trim_scale(current_balance) AS balance FROM customer_balances",
    );
    return Object.fromEntries(rows.map(({ name, balance }) => [name, balance]));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.processes.map((process) => process.stop('SIGKILL')));
    await Promise.all(this.contexts.map((context) => context.close()));
    const hadConnector = await this.deleteConnector();
    // A database cannot be dropped until the connector has let go of its slot.
    await eventually(() =>
      this.source.query(
        'SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots WHERE database = current_database()',
      ),
    );
    await Promise.all(this.databases.map((database) => database.drop()));
    if (hadConnector)
      await new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS')).deleteTopicsOf(this.name);
    this.pager.close();
    rmSync(this.dir, { recursive: true, force: true });
  }

  /** False if there was none. Connect refuses while it rebalances for another test. */
  private deleteConnector(): Promise<boolean> {
    const url = `${stackSetting('TRUEUP_CONNECT_URL')}/connectors/${this.name}`;
    return eventually(async () => {
      // Connect answers this at once, where a delete waits its turn behind other tests' requests.
      if ((await sendJson('GET', `${url}/status`)).status === 404 && !(await this.hasSlot()))
        return false;
      const { status, body } = await sendJson('DELETE', url);
      ok(status < 300 || status === 404, body);
      return true;
    });
  }

  private async hasSlot(): Promise<boolean> {
    const sql = 'SELECT FROM pg_replication_slots WHERE database = current_database()';
    return (await queryRows(this.source, sql)).length > 0;
  }
}
