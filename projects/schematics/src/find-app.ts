import { SchematicsException, type Tree } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import { posix } from 'node:path';

export interface App {
  name: string;
  sourceRoot: string;
}

/** The app of that name or, with no name, the workspace's only one. */
export async function findApp(tree: Tree, wanted: string | undefined): Promise<App> {
  const { projects } = await readWorkspace(tree);
  const apps = [...projects]
    .filter(([, { extensions }]) => extensions['projectType'] === 'application')
    .map(([name, { root, sourceRoot = posix.join(root, 'src') }]) => ({ name, sourceRoot }));
  const [app, another] = apps.filter(({ name }) => !wanted || name === wanted);
  if (app && !another) return app;

  if (!apps.length) {
    throw new SchematicsException(
      'This workspace has no app. Add provideEtagFetcher() to the app that uses its libraries.',
    );
  }
  const problem = wanted ? `"${wanted}" is not an app here` : 'This workspace has several apps';
  const names = apps.map(({ name }) => name).join(', ');
  throw new SchematicsException(
    `${problem}. Run "ng add ngx-etag-fetcher --project <name>" with one of: ${names}.`,
  );
}
