import type { Message } from '@trueup/decide';
import type { Router } from './decode-messages';
import { readEnvelope } from './envelope';
import type { Excerpt } from './excerpt';
import { RoundedNumber } from './json';
import type { MessageParser } from './message-parser';

/** Undefined unless the message is a change event of a mapped table. */
export function excerptOf(
  message: Message,
  parser: MessageParser,
  route: Router,
): Excerpt | undefined {
  try {
    const parsed = message.value && parser.parse(message.value, true);
    if (!parsed || 'reason' in parsed) return undefined;
    const event = readEnvelope(parsed.payload);
    return event && route(event)?.excerpt(event, parsed.wire, message);
  } catch (error) {
    if (error instanceof RoundedNumber) return undefined;
    throw error;
  }
}
