/** What kafkajs knows of the batch that a record came in. */
export interface BatchContext {
  firstOffset: string;
  lastOffsetDelta: number;
  producerId: string;
  inTransaction: boolean;
  isControlBatch: boolean;
}

export interface BatchedRecord {
  offset: string;
  timestamp: string;
  key: Buffer | null;
  value: Buffer | null;
  headers: Record<string, Buffer | null>;
  isControlRecord: boolean;
  batchContext: BatchContext;
}

// Where the fields of a batch's header lie, in Kafka's format version 2.
const AT = {
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
  records: 61,
};
const FLAGS = { brokersClock: 0x08, transactional: 0x10, control: 0x20 };

export const attributesOf = (batch: Buffer): number => batch.readInt16BE(AT.attributes);
export const bodyOf = (batch: Buffer): Buffer => batch.subarray(AT.records);

/**
 * The records of one batch, given its body decompressed. kafkajs's own decoder took a sixth of the
 * projector's time, most of it on headers and timestamps, which seldom differ from the last record's.
 */
export function readRecords(batch: Buffer, body: Buffer): BatchedRecord[] {
  const attributes = attributesOf(batch);
  const firstOffset = batch.readBigInt64BE(0);
  const batchContext = {
    firstOffset: String(firstOffset),
    lastOffsetDelta: batch.readInt32BE(AT.lastOffsetDelta),
    producerId: String(batch.readBigInt64BE(AT.producerId)),
    inTransaction: (attributes & FLAGS.transactional) > 0,
    isControlBatch: (attributes & FLAGS.control) > 0,
  };
  const isOfBroker = (attributes & FLAGS.brokersClock) > 0;
  const firstMs = batch.readBigInt64BE(isOfBroker ? AT.maxTimestamp : AT.firstTimestamp);

  const reader = new VarintReader(body);
  const records: BatchedRecord[] = [];
  let time = { delta: 0, text: String(firstMs) };
  let last = { start: 0, end: 0, headers: {} };
  for (let left = batch.readInt32BE(AT.count); left > 0; left--) {
    const end = reader.integer() + reader.at++;
    const delta = reader.integer();
    if (delta !== time.delta && !isOfBroker)
      time = { delta, text: String(firstMs + BigInt(delta)) };
    const offset = String(firstOffset + BigInt(reader.integer()));
    const key = reader.bytes();
    const value = reader.bytes();
    const start = reader.at;
    if (body.compare(body, last.start, last.end, start, end) !== 0) {
      last = { start, end, headers: readHeaders(reader) };
    }
    reader.at = end;
    const isControlRecord = batchContext.isControlBatch;
    const { headers } = last;
    records.push({
      offset,
      timestamp: time.text,
      key,
      value,
      headers,
      isControlRecord,
      batchContext,
    });
  }

  // Compaction can empty a batch, which kafkajs would fetch again for ever. A marker ends it.
  const offset = String(firstOffset + BigInt(batchContext.lastOffsetDelta));
  if (records.at(-1)?.offset !== offset) {
    const marker = { offset, timestamp: time.text, key: null, value: null, headers: {} };
    const ofNoTransaction = { ...batchContext, inTransaction: false, isControlBatch: false };
    records.push({ ...marker, isControlRecord: true, batchContext: ofNoTransaction });
  }
  return records;
}

function readHeaders(reader: VarintReader): BatchedRecord['headers'] {
  const headers: [string, Buffer | null][] = [];
  for (let left = reader.integer(); left > 0; left--) {
    headers.push([reader.bytes()?.toString() ?? '', reader.bytes()]);
  }
  return Object.fromEntries(headers);
}

class VarintReader {
  at = 0;

  constructor(private readonly buffer: Buffer) {}

  /** Zigzag, seven bits a byte. Lengths and deltas stay far below where a number would round. */
  integer(): number {
    let zigzag = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.buffer[this.at++];
      if (byte === undefined) throw new Error('A record batch ends in the middle of a record');
      zigzag += (byte & 127) * weight;
      if (byte < 128) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
  }

  bytes(): Buffer | null {
    const length = this.integer();
    return length < 0 ? null : this.buffer.subarray(this.at, (this.at += length));
  }
}
