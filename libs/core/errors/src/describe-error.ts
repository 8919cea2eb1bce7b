const PASSWORD_IN_URL = /(\/\/[^/:@\s]*:)\S*@/g;
const PASSWORD_IN_QUERY = /([?&](?:ssl)?password=)[^&\s]*/g;

/** An error in words that are safe to log, with the causes that `fetch` and `net` tuck away. */
export function describeError(error: unknown): string {
  return messagesOf(error, 3)
    .join(': ')
    .replace(PASSWORD_IN_URL, '$1***@')
    .replace(PASSWORD_IN_QUERY, '$1***');
}

function messagesOf(error: unknown, depth: number): string[] {
  if (typeof error !== 'object' || error === null) return [String(error)];
  const { message, cause, errors } = error as Partial<AggregateError>;
  const inner: unknown = cause ?? errors?.[0];
  const own = message ? [message] : [];
  if (inner === undefined || depth === 0) return own;
  return [...own, ...messagesOf(inner, depth - 1).filter((text) => !message?.includes(text))];
}

/** The SQLSTATE or system error code, if there is one. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}
