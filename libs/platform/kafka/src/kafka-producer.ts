import { withDeadline } from '@trueup/retry';
import { Partitioners, type Producer } from 'kafkajs';
import { createClient, kafkaFault, type KafkaSettings } from './kafka-client';

export interface OutgoingRecord {
  key: string | null;
  value: Buffer;
  headers: Record<string, string>;
}

const DEADLINE_MS = 15_000;
/** Half of what a topic takes by default. */
const REQUEST_BYTES = 512 * 1024;
const FRAMING_BYTES = 160;

/**
 * Writes at least once, and in order: a request goes only when the one before it is acknowledged,
 * so a retry can repeat records but never overtake them. kafkajs's idempotent mode promises no more.
 */
export class KafkaProducer {
  private connected?: Promise<Producer>;

  constructor(private readonly settings: KafkaSettings) {}

  async send(topic: string, records: OutgoingRecord[]): Promise<void> {
    try {
      for (const messages of inRequests(records)) {
        this.connected ??= this.connect();
        const sent = this.connected.then((producer) =>
          producer.send({ topic, messages, acks: -1 }),
        );
        await withDeadline(DEADLINE_MS, 'It', sent);
      }
    } catch (cause) {
      this.close();
      throw kafkaFault(this.settings, new Error(`Writing to ${topic}`, { cause }));
    }
  }

  close(): void {
    void this.connected?.then((producer) => producer.disconnect()).catch(() => undefined);
    this.connected = undefined;
  }

  private async connect(): Promise<Producer> {
    const producer = createClient(this.settings).producer({
      allowAutoTopicCreation: false,
      // The same partition for a key as Java's client picks.
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    return producer;
  }
}

function* inRequests(records: OutgoingRecord[]): Generator<OutgoingRecord[]> {
  let request: OutgoingRecord[] = [];
  let bytes = 0;
  for (const record of records) {
    const size = record.value.length + Buffer.byteLength(record.key ?? '') + FRAMING_BYTES;
    if (request.length > 0 && bytes + size > REQUEST_BYTES) {
      yield request;
      [request, bytes] = [[], 0];
    }
    request.push(record);
    bytes += size;
  }
  if (request.length > 0) yield request;
}
