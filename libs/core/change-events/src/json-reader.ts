import type { Rejection } from '@trueup/mapping';
import { isObject, nestsDeeperThan, parseJson } from './json';
import { JsonLayout } from './json-layout';

export const MAX_MESSAGE_DEPTH = 512;

/** Learning a layout costs more than parsing, so a mix of layouts must not cause it each time. */
const MISFITS_PER_LESSON = 100;

type Read = { payload: unknown } | Rejection;

/** Reads the JSON of one topic or file, by the layout of its earlier messages where that fits. */
export class JsonReader {
  private layout?: JsonLayout;
  private misfits = 0;

  read(bytes: Buffer, start: number, end: number, exactly: boolean): Read {
    const payload = this.layout?.read(bytes, start, end);
    if (payload) return { payload };

    const read = parseText(bytes.toString('utf8', start, end), exactly);
    if ('payload' in read && isObject(read.payload) && this.misfits++ % MISFITS_PER_LESSON === 0) {
      const layout = new JsonLayout(read.payload, this.layout);
      if (layout.read(bytes, start, end)) this.layout = layout;
    }
    return read;
  }
}

export function parseText(text: string, exactly: boolean): Read {
  if (nestsDeeperThan(MAX_MESSAGE_DEPTH, text)) {
    const detail = `The message nests deeper than ${MAX_MESSAGE_DEPTH} levels, which no change event does.`;
    return { reason: 'message_too_deep', detail };
  }
  try {
    return { payload: parseJson(text, exactly) };
  } catch {
    // The parser's own message would quote the bytes, which may be personal.
    return { reason: 'message_unreadable', detail: 'The message is not valid JSON.' };
  }
}
