import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { readEnvFile, startLocalStack } from '@trueup/local-stack';
import { runMain, stopSignal, whenAborted } from '@trueup/runtime';
import { Argument, Command } from 'commander';
import { peerJars } from './contenders/peer-jvm';
import { api } from './works/api';
import { capture } from './works/capture';
import { drainEdits, drainJson, drainTyped } from './works/drains';
import { hardCases } from './works/hard-cases';
import { idle } from './works/idle';
import { importFile } from './works/import-file';
import { latency } from './works/latency';
import { reconcile } from './works/reconcile';
import { scaleOut } from './works/scale-out';
import { tenTimes } from './works/ten-times';
import type { Options, Work } from './works/work';

const WORKS: Record<string, Work> = {
  json: drainJson,
  avro: drainTyped('Avro'),
  schemas: drainTyped('JSON with schemas'),
  edits: drainEdits,
  capture,
  latency,
  reconcile,
  import: importFile,
  'ten-times': tenTimes,
  'scale-out': scaleOut,
  api,
  idle,
  cases: hardCases,
};

/** On a stack of its own, unless TRUEUP_TEST_STACK names the folder of a running one. */
async function onStack(work: () => Promise<void>): Promise<void> {
  const running = process.env.TRUEUP_TEST_STACK;
  if (running) {
    Object.assign(process.env, readEnvFile(running));
    return work();
  }
  const [dir, signal] = [mkdtempSync(join(tmpdir(), 'trueup-bench-')), stopSignal()];
  const stack = await startLocalStack({
    dir,
    ports: 'free',
    avro: true,
    signal,
    onProgress: console.error,
  });
  try {
    Object.assign(process.env, stack.env);
    await Promise.race([work(), whenAborted(signal)]);
  } finally {
    await stack.stop();
    rmSync(dir, { recursive: true, force: true });
  }
}

runMain(async () => {
  await new Command('npm run bench --')
    .description(
      'Runs TrueUp and its peers in turn on one stack, and checks each against the source.',
    )
    .addArgument(new Argument('[work...]', 'by default, all').choices(Object.keys(WORKS)))
    .option('--retail <folder>', "Online Retail's folder, in place of the generator's rows")
    .option('--events <count>', "how many of the generator's rows", Number, 540_000)
    .option('--runs <count>', 'how often each is timed', Number, 3)
    .option('--no-peers', 'run TrueUp alone')
    .action(async (names: string[], options: Options) => {
      if (options.peers) await peerJars();
      const gigabytes = Math.round(totalmem() / 2 ** 30);
      console.log(
        `${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, ${gigabytes} GiB, Node ${process.version}`,
      );
      await onStack(async () => {
        for (const name of names.length > 0 ? names : Object.keys(WORKS))
          await WORKS[name]?.(options);
      });
    })
    .parseAsync();
});
