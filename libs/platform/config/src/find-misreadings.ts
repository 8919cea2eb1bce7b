import { type Document, isAlias, isPair, isScalar, type Node, type Scalar, visit } from 'yaml';

const TO_KEEP_IT = 'If the text is meant as it is, put it in straight quotes.';

/** Valid YAML that would be read as something its writer cannot have meant, with advice. */
export function findMisreadings(document: Document): [offset: number, message: string][] {
  const found: [number, string][] = [];
  const anchors = new Set<string>();
  visit(document, {
    Node(place, node, ancestors) {
      if (node.anchor) anchors.add(node.anchor);
      const names = ancestors.filter(isPair).map(({ key }) => String(key));
      const isFilter = names[2] === 'when' && names.length === 4;
      const parent = ancestors.at(-1);
      const isBareName = place === 'key' && isPair(parent) && parent.value === null;
      const problem =
        misreadNode(node, anchors) ??
        (isFilter && isBareName ? bareFilter(node) : undefined) ??
        (isFilter && place !== 'key' && isPlain(node) ? misreadFilter(node.value) : undefined);
      if (problem) found.push([node.range?.[0] ?? 0, problem]);
    },
  });
  return found;
}

const isPlain = (node: Node): node is Scalar<string> =>
  isScalar(node) && node.type === 'PLAIN' && typeof node.value === 'string';

function misreadNode(node: Node, anchors: Set<string>): string | undefined {
  if (isAlias(node) && !anchors.has(node.source)) {
    return `*${node.source} refers to no &${node.source} above it. ${TO_KEEP_IT}`;
  }
  if (node.tag?.startsWith('!')) {
    return `YAML reads ${node.tag} as a tag, not as "not". List the values that count. ${TO_KEEP_IT}`;
  }
  if (isPlain(node) && /^[“”„‘’]/.test(node.value)) {
    return `${node.value} is in curly quotes, which YAML keeps as text. Use straight ones.`;
  }
  return isScalar(node) && node.value === '__proto__'
    ? '__proto__ cannot be used as a name or a value. Choose another.'
    : undefined;
}

const bareFilter = (name: Node) =>
  `The filter ${JSON.stringify(name)} has no value. Write a colon, a space and the value, as in {status: paid}.`;

/** Such a filter would match no row, and so would leave the whole table out in silence. */
function misreadFilter(value: string): string | undefined {
  if (/^((is )?not null$|is null$|[<>=])/i.test(value)) {
    return `A filter lists values, and "${value}" would be one. List those that count, or null. ${TO_KEEP_IT}`;
  }
  return value.includes(',')
    ? `"${value}" would be a single value. For a list, write [${value}]. ${TO_KEEP_IT}`
    : undefined;
}
