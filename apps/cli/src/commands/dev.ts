import { resolve } from 'node:path';
import { startLocalStack, writeEnvFile } from '@trueup/local-stack';
import { stopSignal, whenAborted } from '@trueup/process';
import { type Command, Option } from 'commander';
import { OwnSource } from '../dev/own-source';
import { DEMO_NEXT, OWN_SOURCE_NEXT, showPipeline } from '../dev/show-pipeline';
import { requireSameSource } from '../dev/stack-source';
import { startDemo } from '../dev/start-demo';
import { print } from '../output';
import { sourceContext } from '../source-option';
import { DEFAULT_STACK_DIR } from '../stack-settings';

interface Options {
  dir: string;
  source?: string | true;
  bare?: boolean;
  avro?: boolean;
}

export function addDev(program: Command): void {
  program
    .command('dev')
    .summary('run everything on this machine, with a demo')
    .description(
      'Run Postgres, Kafka, Debezium and every service on this machine, with live demo data.',
    )
    .addOption(
      new Option(
        '--source [url]',
        'use your own Postgres database and trueup.yaml instead of the demo; with no URL, use TRUEUP_SOURCE_URL',
      ).conflicts('bare'),
    )
    .option('--dir <folder>', 'where data and logs are kept', DEFAULT_STACK_DIR)
    .option(
      '--bare',
      'start only the servers, empty and on free ports, and write their addresses to <folder>/env',
    )
    .option('--avro', 'add a schema registry, and send events as Avro')
    .addHelpText(
      'after',
      `
Examples:
  trueup dev
  trueup dev --source postgres://me@localhost/shop
  trueup dev --bare --dir .trueup/lab`,
    )
    .action(dev);
}

async function dev(options: Options): Promise<void> {
  const { dir, source } = options;
  const own =
    source === undefined
      ? undefined
      : await OwnSource.check(sourceContext(source === true ? undefined : source), dir);
  if (!own) requireSameSource(dir, undefined);
  if (own?.plan) print(`${own.plan}\n`);
  own?.claimFolder();

  const signal = stopSignal();
  try {
    await runStack(options, own, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    print(`Stopped. The data stays in ${dir}.`);
  } finally {
    const farewell = await own?.farewell();
    if (farewell) print(farewell);
  }
}

async function runStack(
  options: Options,
  own: OwnSource | undefined,
  signal: AbortSignal,
): Promise<void> {
  const dir = resolve(options.dir);
  const startMs = Date.now();
  const onProgress = (step: string) =>
    print(`${((Date.now() - startMs) / 1000).toFixed(1).padStart(5)} s  ${step}`);
  const startup = { dir, signal, onProgress };
  const stack = await startLocalStack({
    ports: options.bare || own ? 'free' : 'fixed',
    avro: options.avro ?? false,
    ...startup,
  });

  const serve = async () => {
    const pipeline = options.bare
      ? undefined
      : await (own?.start(stack, startup) ?? startDemo(stack, startup));
    signal.throwIfAborted();
    writeEnvFile(dir, pipeline?.env ?? stack.env);
    onProgress(
      `Ready. Settings are in ${options.dir}/env, and logs in ${options.dir}/logs. Ctrl-C stops everything.`,
    );
    if (!pipeline) return whenAborted(signal);
    const shell = options.dir === DEFAULT_STACK_DIR ? undefined : `set -a; . '${dir}/env'; set +a`;
    await showPipeline(
      pipeline.context,
      { consoleUrl: pipeline.consoleUrl, shell, next: own ? OWN_SOURCE_NEXT : DEMO_NEXT },
      signal,
    );
  };
  try {
    await Promise.race([serve(), whenAborted(signal)]);
  } finally {
    await stack.stop();
  }
}
