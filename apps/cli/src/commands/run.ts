import { api } from '@trueup/api';
import { enricher } from '@trueup/enrichment';
import { type Context, runServices, type Service } from '@trueup/host';
import { archiver } from '@trueup/lake';
import { ledgerHooks } from '@trueup/monitoring';
import { projector } from '@trueup/projector';
import { publisher } from '@trueup/publishing';
import { reconciler } from '@trueup/reconciliation';
import { aggregator } from '@trueup/windows';
import { Argument, type Command } from 'commander';
import { commandContext } from '../command-context';
import { examples } from '../output';

export const SERVICES = [projector, aggregator, reconciler, enricher, publisher, archiver, api];

export const configuredServices = (context: Context): Service[] =>
  SERVICES.filter(({ isConfigured }) => isConfigured?.(context) ?? true);

function namedServices(names: string[]): Service[] {
  const wanted = names.includes(publisher.name) ? [...names, enricher.name] : names;
  return SERVICES.filter(({ name }) => wanted.includes(name));
}

export function addRun(program: Command): void {
  program
    .command('run')
    .description('run the services in this process')
    .addArgument(
      new Argument(
        '[service...]',
        'the services to run (default: all that are configured)',
      ).choices(SERVICES.map(({ name }) => name)),
    )
    .addHelpText(
      'after',
      `
If you name no service, each one runs when it is configured:
  projector   if the mapping has a table to stream from the source database
  aggregator  always
  reconciler  if there is a table to stream, and TRUEUP_SOURCE_URL is set
  enricher    always
  publisher   if there is a table to stream or TRUEUP_KAFKA_BROKERS is set,
              unless publish.enabled is false
  archiver    if TRUEUP_LAKE_URL is set
  api         if it has a token, or listens only on a loopback address

If you name the publisher, the enricher runs too.
${examples('trueup run', 'TRUEUP_PORT=9465 trueup run projector aggregator')}`,
    )
    .action((names: string[]) =>
      runServices(
        names.length > 0 ? namedServices(names) : configuredServices(commandContext()),
        ledgerHooks,
      ),
    );
}
