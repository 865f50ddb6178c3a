import { camelCase, pascalCase, shortHash, toIdentifier, wordsOf } from './identifiers';

interface Nameable {
  operationId?: string;
  method: string;
  path: string;
}

/**
 * One distinct identifier for each operation. No name depends on the order of the document: where
 * two clash, both give way, unless only one of them has an id.
 */
export function nameOperations(operations: Nameable[]): string[] {
  const idWords = operations.map(({ operationId }) => wordsOf(operationId ?? ''));
  let names = operations.map((operation, at) =>
    toIdentifier(
      camelCase(idWords[at]!.length ? idWords[at]! : routeWords(operation)),
      'Operation',
    ),
  );
  const hasId = (at: number): boolean => idWords[at]!.length > 0;
  const countsOf = (all: string[]): Map<string, number> =>
    all.reduce((counts, name) => counts.set(name, (counts.get(name) ?? 0) + 1), new Map());

  const claims = countsOf(names.filter((_, at) => hasId(at)));
  const isSettled = names.map((name, at) => hasId(at) && claims.get(name) === 1);
  names = names.map((name, at) =>
    hasId(at) && !isSettled[at] ? name + pascalCase(routeWords(operations[at]!)) : name,
  );
  const counts = countsOf(names);
  return names.map((name, at) => {
    const { method, path } = operations[at]!;
    return isSettled[at] || counts.get(name) === 1 ? name : `${name}_${shortHash(method + path)}`;
  });
}

function routeWords({ method, path }: Nameable): string[] {
  return [method, ...wordsOf(path.replaceAll('{', ' by '))];
}
