import { parse, stringify } from 'lossless-json';
import { formatNumber } from '../format/figures';

const MAX_SHOWN_CHARS = 100_000;

/** JSON.parse would pass amounts and ids through floats. */
function indented(text: string): string {
  try {
    return stringify(parse(text), null, 2) ?? text;
  } catch {
    return text;
  }
}

export function Payload({ title, text }: { title: string; text: string }) {
  const isCut = text.length > MAX_SHOWN_CHARS;
  return (
    <div>
      <h3>{title}</h3>
      <pre role="group" aria-label={title} tabIndex={0}>
        {isCut ? text.slice(0, MAX_SHOWN_CHARS) : indented(text)}
      </pre>
      {isCut && (
        <p className="muted small">
          The first {formatNumber(MAX_SHOWN_CHARS)} characters. <code>trueup dlq show</code> has
          all.
        </p>
      )}
    </div>
  );
}
