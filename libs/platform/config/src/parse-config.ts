import { UserError } from '@trueup/errors';
import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
} from 'yaml';
import { type Config, configSchema } from './config-schema';
import { findMisreadings } from './find-misreadings';

const MAX_REPORTED_PROBLEMS = 10;

const SYNTAX_ERRORS: Partial<Record<ErrorCode, string>> = {
  DUPLICATE_KEY: 'This name is given twice. Remove one.',
  MULTIPLE_DOCS: 'A second document starts here. Remove the --- line.',
  RESOURCE_EXHAUSTION: 'The settings are nested too deeply. Is it the right file?',
  TAB_AS_INDENT: 'This line is indented with a tab. Use spaces.',
};

/** Checks a configuration's text. Each problem is reported with its line and the fix. */
export function parseConfig(text: string, fileName: string): Config {
  const lines = new LineCounter();
  const source = text.replace(/\r\n?/g, '\n');
  const document = parseDocument(source, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
  });
  const refuse = (problems: [offset: number, message: string][]): never => {
    const shown = problems.sort(([a], [b]) => a - b).slice(0, MAX_REPORTED_PROBLEMS);
    throw new UserError(
      shown.map(([at, message]) => `${fileName}:${lines.linePos(at).line}: ${message}`).join('\n'),
    );
  };

  // Text pasted from a web page has them, and YAML reads them as letters.
  const hardSpace = source.search(/^[^#"'\n]*\u00a0/m);
  if (hardSpace >= 0) refuse([[hardSpace, 'This line has a no-break space. Use an ordinary one.']]);

  const [syntaxError] = document.errors;
  if (syntaxError) {
    const { pos, code, message } = syntaxError;
    refuse([[pos[0], SYNTAX_ERRORS[code] ?? `${message}. Correct the YAML.`]]);
  }
  const misreadings = findMisreadings(document);
  if (misreadings.length > 0) refuse(misreadings);

  let settings: unknown;
  try {
    keepScalarsAsText(document);
    settings = document.toJS({ maxAliasCount: 2_000 }) ?? {};
  } catch (error) {
    refuse([[0, `${(error as Error).message}. Write the settings out plainly.`]]);
  }

  const result = configSchema.safeParse(settings);
  if (result.success) return result.data;
  return refuse(
    result.error.issues.flatMap((issue) => {
      const paths =
        issue.code === 'unrecognized_keys'
          ? issue.keys.map((key) => [...issue.path, key])
          : [issue.path];
      return paths.map((path): [number, string] => {
        const { offset, found } = locate(document, path);
        return [offset, `${found.join('.') || 'The file'} ${issue.message}`];
      });
    }),
  );
}

function keepScalarsAsText(document: Document): void {
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number') node.value = node.source;
      if (typeof node.value === 'boolean') node.value = String(node.value);
    },
  });
}

/** Where a setting stands, or else its nearest parent. A shorthand's hidden name is left out. */
function locate(document: Document, path: PropertyKey[]): { offset: number; found: string[] } {
  let node: unknown = document.contents;
  let offset = 0;
  const found: string[] = [];
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const isHidden = typeof step === 'number' ? !isSeq(node) : !isMap(node) && found.length > 0;
    if (isHidden) break;
    found.push(String(step));
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && key.value === step)
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return { offset, found };
}
