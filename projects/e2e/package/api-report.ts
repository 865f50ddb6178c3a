import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';
import { workspaceRoot } from '../../../tools/workspace';
import { entryPoints } from './published';

export const reportFile = join(workspaceRoot, 'api-report.txt');

const HEADER = `// The public API, from the built declarations. \`npm run api-report\` rewrites this file.
// A declaration without \`export\` cannot be imported, but shows in one that can.`;

const printer = ts.createPrinter({ removeComments: true });

/** Every public declaration, by entry point and name, without comments and internal members. */
export async function apiReport() {
  const written = entryPoints.filter(({ name }) => !name.includes('/esi/schema'));
  const program = ts.createProgram(
    written.map(({ types }) => types),
    { noResolve: true, noLib: true, types: [] },
  );
  const sections = written.map(({ name, types }) => {
    const declarations = publicDeclarations(
      program.getSourceFile(types)!,
      program.getTypeChecker(),
    );
    return `// ======== ${name} ========\n\n${declarations.join('\n\n')}`;
  });
  const tags = readdirSync(join(workspaceRoot, 'dist/ngx-etag-fetcher/esi-tags'))
    .filter((file) => file.endsWith('.mjs'))
    .map((file) => `// ngx-etag-fetcher/esi/schema/${file.replace('.mjs', '')}`);
  const schema = `// ======== ngx-etag-fetcher/esi/schema: see generated/esi ========`;
  return format([HEADER, ...sections, schema, tags.sort().join('\n')].join('\n\n'), {
    parser: 'typescript',
    printWidth: 100,
    singleQuote: true,
  });
}

function publicDeclarations(file: ts.SourceFile, checker: ts.TypeChecker) {
  const exported = new Map<ts.Symbol, string>();
  const hidden = new Set<ts.Symbol>();
  const reexports: string[] = [];
  for (const alias of checker.getExportsOfModule(checker.getSymbolAtLocation(file)!)) {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (alias.name.startsWith('ɵ')) hidden.add(symbol);
    else if (symbol.declarations) exported.set(symbol, alias.name);
    else reexports.push(`export { ${alias.name} }; // from another module`);
  }

  const texts = new Map<string, string>();
  // The loop also visits what it adds.
  const reached = new Set(exported.keys());
  for (const symbol of reached) {
    const statements = topLevelStatements(symbol, file).map(withoutInternals);
    const visit = (node: ts.Node) => {
      const used = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
      if (used && !hidden.has(used) && topLevelStatements(used, file).length) reached.add(used);
      node.forEachChild(visit);
    };
    statements.forEach(visit);
    const name = exported.get(symbol);
    const lines = statements.map((statement) => {
      const text = printer.printNode(ts.EmitHint.Unspecified, statement, file);
      return name ? `export ${text}` : text;
    });
    if (name && name !== symbol.name) lines.push(`// exported as ${name}`);
    texts.set(`${name ? 0 : 1}${symbol.name.toLowerCase()} ${symbol.name}`, lines.join('\n'));
  }
  return [...reexports.sort(), ...[...texts.keys()].sort().map((key) => texts.get(key)!)];
}

function topLevelStatements(symbol: ts.Symbol, file: ts.SourceFile): ts.Node[] {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent === file);
}

function withoutInternals(statement: ts.Node) {
  const [result] = ts.transform(statement, [
    (context) =>
      function visit(node): ts.Node {
        return ts.visitEachChild(
          node,
          (child) => (isInternal(child) ? undefined : visit(child)),
          context,
        );
      },
  ]).transformed;
  return result;
}

function isInternal(node: ts.Node) {
  if (!ts.isClassElement(node) && !ts.isTypeElement(node)) return false;
  if (!node.name || ts.isTypeLiteralNode(node.parent)) return false;
  const isPrivate = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;
  return !!isPrivate || /^[#ɵ]/.test(node.name.getText());
}
