import {
  applyConnector,
  capturedTables,
  pauseConnector,
  dryRunConnector,
  restartConnector,
  resumeConnector,
  snapshotConnector,
} from '@trueup/connector';
import { type Command, Option } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext, reach } from '../command-context';
import { printConnectorState } from '../connector/connector-state';
import { runDelete } from '../connector/run-delete';
import { showDryRun } from '../connector/show-dry-run';
import { examples, print, printJson, warn } from '../output';

interface Options {
  json?: boolean;
  dryRun?: boolean;
}

const CONTROLS = [
  ['pause', 'stop reading changes; the source keeps them until you resume', pauseConnector],
  ['resume', 'continue from where the connector was paused or stopped', resumeConnector],
  [
    'restart',
    'restart the connector and its task, whether or not they have failed',
    restartConnector,
  ],
] as const;

export function addConnector(program: Command): void {
  const connector = program
    .command('connector')
    .description('manage the Debezium connector')
    .addHelpText('after', usage(['apply --dry-run', 'apply', 'status', 'delete --drop-slot']));
  const verb = (name: string, description: string, ...uses: string[]) =>
    connector
      .command(name)
      .description(description)
      .addOption(jsonOption())
      .addHelpText('after', usage(uses.map((use) => `${name} ${use}`.trim())));

  verb(
    'apply',
    'prepare the source and the topics, then create or update the connector',
    '',
    '--dry-run > for-the-dba.sql',
  )
    .option('--dry-run', "change nothing, and print the SQL and the connector's JSON")
    .action(runApply);

  verb(
    'status',
    'show the connector, its task and its replication slot; exits with 1 if it is not running',
    '',
    '--json | jq .tasks',
  ).action(async ({ json }: Options) => {
    process.exitCode = (await printConnectorState(commandContext(), json)) ? 0 : 1;
  });

  for (const [name, description, control] of CONTROLS) {
    verb(name, description, '').action(async ({ json }: Options) => {
      const context = commandContext();
      await control(context);
      await printConnectorState(context, json);
    });
  }

  verb('snapshot', 'ask the connector to send whole tables again', '', 'public.payments')
    .argument('[table...]', 'tables, named as in the mapping (default: all)')
    .action(runSnapshot);

  verb(
    'delete',
    'delete the connector, and ask whether to drop its replication slot',
    '',
    '--drop-slot',
  )
    .addOption(
      new Option('--drop-slot', 'drop the slot, so that the source can free its write-ahead log'),
    )
    .addOption(
      new Option('--keep-slot', 'keep the slot, so that a later apply continues from it').conflicts(
        'dropSlot',
      ),
    )
    .action(runDelete);
}

const usage = (uses: string[]) => examples(...uses.map((use) => `trueup connector ${use}`));

async function runApply({ json, dryRun }: Options): Promise<void> {
  const context = commandContext();
  const hasConnector = capturedTables(context.config).length > 0;
  if (hasConnector) await reach(context, 'source');
  if (dryRun && hasConnector) {
    const dryRun = await dryRunConnector(context);
    process.exitCode = dryRun.faults.length > 0 ? 1 : 0;
    return json ? printJson(dryRun) : print(showDryRun(dryRun));
  }
  const steps: string[] = [];
  await applyConnector(context, (step) => {
    steps.push(step);
    (json ? warn : print)(step);
  });
  if (json) printJson({ steps });
}

async function runSnapshot(names: string[], { json }: Options): Promise<void> {
  const context = commandContext();
  await reach(context, 'source');
  warn('Waiting for the connector to take up the request');
  const tables = await snapshotConnector(context, names);
  if (json) return printJson({ tables });
  print(`The connector is sending ${tables.join(', ')} again. To see it through, run: trueup wait`);
  print(
    'A snapshot cannot show a row that is gone. For those, run: trueup reconcile --all --repair',
  );
}
