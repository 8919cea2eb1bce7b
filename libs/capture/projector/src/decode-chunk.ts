import type { ReceivedMessage, TableDecoder } from '@trueup/change-events';
import type { KafkaRecord } from '@trueup/kafka';
import type { DecodedChunk } from './decoded-chunk';
import type { EventDecoder } from './event-decoder';
import type { PartitionCursor } from './partition-cursor';

/** Decodes the records and moves the cursor past them. If it throws, the cursor has not moved. */
export async function decodeChunk(
  decoder: EventDecoder,
  table: TableDecoder | undefined,
  cursor: PartitionCursor,
  { records, nextOffset }: { records: KafkaRecord[]; nextOffset: bigint },
): Promise<DecodedChunk> {
  const { topic, partition, nextOffset: fromOffset } = cursor.progress;
  const messages = records.map(({ offset, key, value, headers }): ReceivedMessage => ({
    origin: { kind: 'kafka', name: topic, partition, offset: BigInt(offset) },
    key,
    value,
    formerKey: headers?.['__debezium.oldkey'] as Buffer | undefined,
  }));
  const { inputs, places, stop } = await decoder.decode(topic, messages, () => table);
  const alerts = cursor.advance(stop?.message.origin.offset ?? nextOffset, records.at(-1), places);
  return {
    sourceName: table?.source.name ?? null,
    fromOffset,
    progress: cursor.progress,
    inputs,
    messages: records.length,
    bytes: records.reduce((sum, { value }) => sum + (value?.length ?? 0), 0),
    alerts,
    halt: stop && { cause: stop.cause, detail: stop.detail },
  };
}
