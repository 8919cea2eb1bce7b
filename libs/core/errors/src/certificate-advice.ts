import { describeError } from './describe-error';

// By their words, because kafkajs passes on the message of a TLS error and little else.
const UNTRUSTED = /self.signed certificate|unable to (verify the first|get (local )?issuer) cert/;
const MISNAMED = /does not match certificate's altnames/;
const CLIENT_REFUSED = /alert (certificate required|bad certificate|unknown ca|certificate unkn)/;

/** What to do about a failed TLS handshake, given the settings that name each certificate. */
export function certificateAdvice(
  error: unknown,
  settings: { ca: string; client?: string },
): string | undefined {
  const words = describeError(error);
  if (UNTRUSTED.test(words)) {
    return `Its certificate is not trusted. Set ${settings.ca} to the PEM file of the authority that signed it`;
  }
  if (MISNAMED.test(words)) return 'Connect to it by a name that its certificate lists';
  if (settings.client && CLIENT_REFUSED.test(words)) {
    return `It wants a client certificate that it trusts. Set ${settings.client}`;
  }
  return undefined;
}
