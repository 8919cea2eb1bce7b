import { DECIMAL_MARKS, isEncoding, parseDateFormat } from '@trueup/file-formats';
import { oneOf, parsed, text } from '../setting-types';

/** What a table's mapping may say of the files that feed it. */
export const fileSettings = {
  version: parsed((name) => name || undefined, "a column's name, such as updated_at").optional(),
  date_format: parsed(
    parseDateFormat,
    'a pattern such as DD/MM/YYYY, MM/DD/YYYY or YYMMDD, or excel',
  ).optional(),
  decimal: oneOf(DECIMAL_MARKS).optional(),
  encoding: parsed(
    (name) => (isEncoding(name) ? name : undefined),
    'an encoding such as windows-1250 or shift_jis',
  ).optional(),
  delimiter: text
    .transform((given) => (/^(tab|\\t)$/i.test(given) ? '\t' : given))
    .refine(
      (given) => /^[^\w"\r\n]$/.test(given),
      'must be one sign in quotes, such as ";", or tab.',
    )
    .optional(),
};
