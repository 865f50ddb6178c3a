import ts from 'typescript';

export function parse(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
}

/** Where the code uses an imported name, under any alias. Imports and comments do not count. */
export function findUses(file: ts.SourceFile, name: string): ts.Identifier[] {
  const names = new Set([name]);
  const uses: ts.Identifier[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isImportSpecifier(node)) {
      if (node.propertyName?.text === name) names.add(node.name.text);
    } else if (ts.isIdentifier(node)) {
      if (names.has(node.text)) uses.push(node);
    } else {
      node.forEachChild(visit);
    }
  };
  visit(file);
  return uses;
}
