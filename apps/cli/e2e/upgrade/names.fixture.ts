// Each of these lists the names that another program may rely on, so that two lists can be compared.

type Node = Record<string, unknown>;

const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null;
const entriesOf = (value: unknown) => (isNode(value) ? Object.entries(value) : []);

/** What the release had and today's code lacks. Additions are welcome. */
export const missing = (released: string[], today: string[]): string[] => [
  ...new Set(released.filter((name) => !today.includes(name))),
];

/** A key with a dot is data, such as a table's name, and no member. */
export function jsonMembers(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => jsonMembers(item, `${path}[]`));
  return entriesOf(value).flatMap(([key, member]) => {
    const name = `${path}.${key.includes('.') ? '*' : key}`;
    return [name, ...jsonMembers(member, name)];
  });
}

/** The members and the listed values that a JSON Schema allows, however it groups them. */
export function schemaMembers(schema: unknown, path = '', root = schema): string[] {
  if (!isNode(schema)) return [];
  const { $ref, properties, items, additionalProperties, anyOf, oneOf, allOf } = schema;
  const below = (child: unknown, step = '') => schemaMembers(child, path + step, root);
  if (typeof $ref === 'string') {
    const steps = $ref.split('/').slice(1);
    return below(steps.reduce((node, step) => (node as Node)[step], root));
  }
  const values = [schema.enum ?? schema.const ?? []].flat();
  return [
    ...values.map((value) => `${path} = ${String(value)}`),
    ...entriesOf(properties).flatMap(([name, one]) => [
      `${path}.${name}`,
      ...below(one, `.${name}`),
    ]),
    ...below(items, '[]'),
    ...below(additionalProperties, '.*'),
    ...[anyOf, oneOf, allOf].flat().flatMap((one) => below(one)),
  ];
}

/** Each route, with its parameters and the members of its body and its responses. */
export function routeMembers(openapi: Node): string[] {
  const bodyMembers = (body: unknown, path: string) =>
    entriesOf(isNode(body) && body.content).flatMap(([type, content]) => [
      `${path} ${type}`,
      ...schemaMembers((content as Node).schema, `${path} `, openapi),
    ]);
  return entriesOf(openapi.paths).flatMap(([path, methods]) =>
    entriesOf(methods).flatMap(([method, operation]) => {
      const route = `${method.toUpperCase()} ${path}`;
      const { parameters = [], requestBody, responses } = operation as Node;
      return [
        route,
        ...(parameters as Node[]).flatMap(({ name, schema }) => {
          const parameter = `${route} parameter ${String(name)}`;
          return [parameter, ...schemaMembers(schema, parameter, openapi)];
        }),
        ...bodyMembers(requestBody, `${route} body`),
        ...entriesOf(responses).flatMap(([status, one]) => bodyMembers(one, `${route} ${status}`)),
      ];
    }),
  );
}

/** Each metric with its type, and each of its labels. Node's own vary with its version. */
export function metricNames(exposition: string): string[] {
  const types = [...exposition.matchAll(/^# TYPE (trueup_.*)$/gm)].map(([, typed = '']) => typed);
  const labels = [...exposition.matchAll(/^(trueup_\w+)\{(.*)\}/gm)].flatMap(
    ([, name, pairs = '']) =>
      [...pairs.matchAll(/(\w+)="/g)].map(([, label]) => `${name}{${label}}`),
  );
  return [...types, ...labels];
}
