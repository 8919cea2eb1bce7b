import { resolve } from 'node:path';
import { startLocalStack, writeEnvFile } from '@trueup/local-stack';
import { stopSignal, whenAborted } from '@trueup/runtime';
import type { Command } from 'commander';
import { showDemo } from '../dev/show-demo';
import { startDemo } from '../dev/start-demo';
import { print } from '../output';

export const DEFAULT_STACK_DIR = '.trueup';

interface Options {
  dir: string;
  bare?: boolean;
  avro?: boolean;
}

export function addDev(program: Command): void {
  program
    .command('dev')
    .description('run Postgres, Kafka, Debezium, every service and a live demo on this machine')
    .option('--dir <folder>', 'where data and logs are kept', DEFAULT_STACK_DIR)
    .option(
      '--bare',
      'only the servers, empty and on free ports; their addresses go to <folder>/env',
    )
    .option('--avro', 'add a schema registry, and send events as Avro')
    .action(async (options: Options) => {
      const signal = stopSignal();
      await runStack(options, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
      print(`Stopped. The data stays in ${options.dir}.`);
    });
}

async function runStack(options: Options, signal: AbortSignal): Promise<void> {
  const dir = resolve(options.dir);
  const startMs = Date.now();
  const onProgress = (step: string) =>
    print(`${((Date.now() - startMs) / 1000).toFixed(1).padStart(5)} s  ${step}`);
  const stack = await startLocalStack({
    dir,
    ports: options.bare ? 'free' : 'fixed',
    avro: options.avro ?? false,
    signal,
    onProgress,
  });

  const serve = async () => {
    const demo = options.bare ? undefined : await startDemo(stack, signal, onProgress);
    signal.throwIfAborted();
    writeEnvFile(dir, demo?.env ?? stack.env);
    onProgress(
      `Ready. Settings are in ${options.dir}/env, and logs in ${options.dir}/logs. Ctrl-C stops everything.`,
    );
    const shell = options.dir === DEFAULT_STACK_DIR ? undefined : `set -a; . '${dir}/env'; set +a`;
    await (demo ? showDemo(demo.context, shell, signal) : whenAborted(signal));
  };
  try {
    await Promise.race([serve(), whenAborted(signal)]);
  } finally {
    await stack.stop();
  }
}
