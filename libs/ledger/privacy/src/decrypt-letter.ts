import type { WholeLetter } from '@trueup/dead-letters';
import type { Context } from '@trueup/host';
import { loadKey } from './privacy-key';

/** The letter with its bytes as they arrived. One that is not encrypted needs no key. */
export async function decryptLetter(
  { ledger, env }: Context,
  letter: WholeLetter,
): Promise<WholeLetter> {
  if (letter.kept_as !== 'encrypted') return letter;
  const secret = await loadKey(ledger, env);
  const { message_key: key, message_value: value } = letter;
  return {
    ...letter,
    message_key: key && secret.decrypt(key),
    message_value: value && secret.decrypt(value),
  };
}
