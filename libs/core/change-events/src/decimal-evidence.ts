import { type ColumnType, type Hints, quoted, type Rejection } from '@trueup/mapping';
import { isBase64 } from './format-value';
import type { WireType } from './wire-type';

const PLAIN: WireType = { kind: 'plain' };
const DIGITS = /^\d+$/;
const HAS_DIGIT = /\d/;

/**
 * Without a schema, a decimal is a string of digits or of base64, and "1234" is both.
 * Such a value is read only if a hint or the column's other values settle which.
 */
export class DecimalEvidence {
  private sawText = false;
  private sawBinary = false;
  /** Our own connector writes the topic, and it sends text. */
  expectsText = false;

  constructor(private readonly hints: Hints) {}

  /** Rises when a value teaches us something. */
  get lessons(): number {
    return Number(this.sawText) + Number(this.sawBinary) + Number(this.expectsText);
  }

  infer(column: string, text: string, type: ColumnType | undefined): WireType | Rejection {
    if (this.hints.decimals === 'string') return PLAIN;
    const scale = type?.kind === 'decimal' ? type.scale : null;
    // Only a NUMERIC of fixed scale is ever sent as bare base64.
    if (type && scale === null) return PLAIN;

    if (text === '' || !isBase64(text) || text === 'Infinity') {
      this.sawText ||= HAS_DIGIT.test(text);
      return PLAIN;
    }
    const isBinary = this.isBinary(text, scale);
    if (isBinary === false) return PLAIN;
    if (isBinary && scale !== null) return { kind: 'decimal', scale };

    const hint = `"types: {${column}: 'numeric(12,2)'}" with the column's own scale`;
    return {
      reason: 'amount_ambiguous',
      detail: isBinary
        ? `${column} is ${quoted(text)}, a decimal in base64 of unknown scale. Give the source the hint ${hint}, then run: trueup dlq replay`
        : `${column} is ${quoted(text)}, which may be digits or base64. Give the source the hint "decimals: string", or "decimals: precise" and ${hint}, then run: trueup dlq replay`,
    };
  }

  private isBinary(text: string, scale: number | null): boolean | undefined {
    if (!DIGITS.test(text)) return (this.sawBinary = true);
    if (this.hints.decimals === 'precise') return true;
    if (this.sawText && !this.sawBinary) return false;
    // As text, a column with decimals always has a point.
    const mayBeText = scale === null || scale <= 0;
    if (this.expectsText && !this.sawBinary) return mayBeText ? false : undefined;
    // Base64 is so seldom all digits that, after base64, digits may well mean a change of mode.
    return mayBeText ? undefined : true;
  }
}
