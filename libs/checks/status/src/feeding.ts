import { namesOf } from '@trueup/config';
import { capturedTables } from '@trueup/connector';
import type { Context } from '@trueup/host';
import type { Slot } from '@trueup/source-postgres';

export const feedsFromKafka = ({ config, env }: Context): boolean =>
  config.tables.length > 0 && env.optional('TRUEUP_KAFKA_BROKERS') !== undefined;

const namesTopics = ({ config }: Context) => config.tables.some(({ topics }) => topics);

/** A slot that is named though no topic is belongs to a connector of the user's, with our prefix. */
export const ownsConnector = (context: Context): boolean =>
  capturedTables(context.config).length > 0 &&
  (namesTopics(context) || context.config.connector.slot === undefined);

export const readsOthers = (context: Context): boolean =>
  context.config.tables.length > 0 && (namesTopics(context) || !ownsConnector(context));

/** The slots of the user's connectors. Unless one is named, any that is in use may be one. */
export function othersSlots(context: Context, slots: Slot[]): string[] {
  const { name, connector } = context.config;
  if (!readsOthers(context)) return [];
  if (connector.slot) return [connector.slot];
  const own = ownsConnector(context) && namesOf(name).slot;
  return slots.filter((slot) => slot.isActive && slot.name !== own).map((slot) => slot.name);
}

/** The slots that should feed the pipeline. */
export const slotNames = (context: Context, slots: Slot[]): string[] => [
  ...(ownsConnector(context) ? [namesOf(context.config.name).slot] : []),
  ...othersSlots(context, slots),
];
