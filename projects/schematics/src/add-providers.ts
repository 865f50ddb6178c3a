import { type SchematicContext, type Tree, callRule, chain } from '@angular-devkit/schematics';
import { addRootProvider } from '@schematics/angular/utility';
import { lastValueFrom } from 'rxjs';
import ts from 'typescript';
import { findUses, parse } from './find-uses';

/** Whether the app provides `HttpClient` itself, or on which backend it is to be added. */
export type HttpSetup = 'present' | 'default' | 'fetch';

type Import = (name: string, module: string) => string;

const HTTP = '@angular/common/http';

function providersFor(http: HttpSetup): ((use: Import) => string)[] {
  const httpClient = (use: Import): string =>
    `${use('provideHttpClient', HTTP)}(${http === 'fetch' ? `${use('withFetch', HTTP)}()` : ''})`;
  const etagFetcher = (use: Import): string => `${use('provideEtagFetcher', 'ngx-etag-fetcher')}()`;
  return http === 'present' ? [etagFetcher] : [httpClient, etagFetcher];
}

/** The same edit as text, for the user to make. */
export function describeProviders(http: HttpSetup): string {
  const imports: string[] = [];
  const calls = providersFor(http).map((write) =>
    write((name, module) => (imports.push(`import { ${name} } from '${module}';`), name)),
  );
  return `${imports.join('\n')}\n\nproviders: [${calls.join(', ')}]`;
}

/** Returns an edited branch of `tree`, or throws and leaves no half of an edit behind. */
export async function addProviders(
  tree: Tree,
  context: SchematicContext,
  project: string,
  http: HttpSetup,
): Promise<Tree> {
  const rules = providersFor(http).map((write) =>
    addRootProvider(project, ({ code, external }) => code`${write(external)}`),
  );
  const edited = await lastValueFrom(callRule(chain(rules), tree.branch(), context));
  const [use] = edited.actions.flatMap(({ path }) =>
    findUses(parse(path, edited.readText(path)), 'provideEtagFetcher'),
  );
  const list = use && ts.findAncestor(use, ts.isArrayLiteralExpression);
  if (!list || hidesOtherProviders(list, rules.length)) {
    throw new Error('its providers are not written as an array in place.');
  }
  keepLineEnds(tree, edited, use.getSourceFile().fileName);
  return edited;
}

/** `addRootProvider` always writes LF. */
function keepLineEnds(original: Tree, edited: Tree, path: string): void {
  if (!original.readText(path).includes('\r\n')) return;
  // Unlike `readText`, this keeps a byte-order mark.
  edited.overwrite(path, edited.read(path)!.toString().replace(/\r?\n/g, '\r\n'));
}

/** Where `addRootProvider` finds no array, it adds a property that overrides the app's own. */
function hidesOtherProviders(list: ts.ArrayLiteralExpression, added: number): boolean {
  const config = ts.findAncestor(list, ts.isObjectLiteralExpression)!;
  return config.properties.some((property) =>
    ts.isSpreadAssignment(property)
      ? list.elements.length === added
      : property !== list.parent && /^['"]?providers['"]?$/.test(property.name.getText()),
  );
}
