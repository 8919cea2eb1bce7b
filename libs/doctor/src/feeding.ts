import { namesOf } from '@trueup/config';
import type { SourceMapping } from '@trueup/mapping';
import type { Context } from '@trueup/service';
import type { Slot } from '@trueup/source';

/** The tables whose changes come through Kafka, whoever's connector writes them. */
export const streamedTables = ({ config }: Context): SourceMapping[] => config.sources;

export const feedsFromKafka = (context: Context): boolean =>
  streamedTables(context).length > 0 && context.env.optional('TRUEUP_KAFKA_BROKERS') !== undefined;

/** Without Connect's address, or with a slot named for a table that has no topic, it is the user's. */
export function ownsConnector(context: Context): boolean {
  const tables = streamedTables(context);
  const readsOthers = tables.some(({ topics }) => topics !== undefined);
  return (
    tables.some(({ topics }) => topics === undefined) &&
    context.env.optional('TRUEUP_CONNECT_URL') !== undefined &&
    (readsOthers || context.config.connector.slot === undefined)
  );
}

/** The slots that should feed the pipeline. An unnamed one of the user's may be any that is in use. */
export function slotNames(context: Context, slots: Slot[]): string[] {
  const { name, connector } = context.config;
  if (!feedsFromKafka(context)) return [];
  const own = namesOf(name).slot;
  const isOurs = ownsConnector(context);
  if (isOurs && streamedTables(context).every(({ topics }) => !topics)) return [own];
  const inUse = slots.filter((slot) => slot.isActive || slot.name === own).map((slot) => slot.name);
  return [...new Set([...(isOurs ? [own] : []), ...(connector.slot ? [connector.slot] : inUse)])];
}
