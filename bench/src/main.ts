import { cpus, totalmem } from 'node:os';
import { runMain } from '@trueup/process';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { peerJars } from './contenders/peer-jvm';
import { requireRetail } from './input';
import { onStack } from './stack';
import { api } from './workloads/api';
import { capture } from './workloads/capture';
import { drainEdits, drainJson, drainTyped } from './workloads/drains';
import { hardCases } from './workloads/hard-cases';
import { idle } from './workloads/idle';
import { importFile } from './workloads/import-file';
import { latency } from './workloads/latency';
import { reconcile, requireReladiff } from './workloads/reconcile';
import { scaleOut } from './workloads/scale-out';
import { tenTimes } from './workloads/ten-times';
import type { Options, Workload } from './workloads/workload';

const WORKLOADS: Record<string, Workload> = {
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

const within = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
};

runMain(async () => {
  await new Command('npm run bench --')
    .description(
      'Runs TrueUp and its peers in turn on one stack, and checks each against the source.',
    )
    .addArgument(new Argument('[workload...]', 'by default, all').choices(Object.keys(WORKLOADS)))
    .option('--retail <folder>', "Online Retail's folder, in place of the generator's rows")
    .addOption(
      new Option('--events <count>', "how many of the generator's rows")
        .argParser(within(1_000, 50_000_000))
        .default(540_000)
        .conflicts('retail'),
    )
    .option('--runs <count>', 'how often each is timed', within(1, 100), 3)
    .option('--no-peers', 'run TrueUp alone')
    .action(async (given: string[], options: Options) => {
      const names = given.length > 0 ? given : Object.keys(WORKLOADS);
      if (options.retail !== undefined) requireRetail(options.retail);
      if (options.peers && names.includes('reconcile')) await requireReladiff();
      if (options.peers) await peerJars();
      const gigabytes = Math.round(totalmem() / 2 ** 30);
      console.log(
        `${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, ${gigabytes} GiB, Node ${process.version}`,
      );
      await onStack(async () => {
        for (const name of names) await WORKLOADS[name]?.(options);
      });
    })
    .parseAsync();
});
