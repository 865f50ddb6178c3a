import type { Tree } from '@angular-devkit/schematics';
import { findUses, parse } from './find-uses';

/** What an app has already. Providers may stand in any file, behind a function of the app's own. */
export interface Survey {
  etagFetcherFile?: string;
  providesHttp: boolean;
  usesFetch: boolean;
  reportsProgress: boolean;
}

const NOT_IN_THE_BROWSER = /[./](spec|test|stories|server|d)\.ts$|\/node_modules\//;

export function surveyApp(tree: Tree, sourceRoot: string): Survey {
  const sources = new Map<string, string>();
  tree.getDir(sourceRoot).visit((path, entry) => {
    if (entry && path.endsWith('.ts') && !NOT_IN_THE_BROWSER.test(path)) {
      sources.set(path.slice(1), entry.content.toString());
    }
  });
  const fileUsing = (name: string): string | undefined =>
    [...sources].find(
      ([path, text]) => text.includes(name) && findUses(parse(path, text), name).length,
    )?.[0];
  return {
    etagFetcherFile: fileUsing('provideEtagFetcher'),
    providesHttp: !!(fileUsing('provideHttpClient') ?? fileUsing('HttpClientModule')),
    usesFetch: !!fileUsing('withFetch'),
    reportsProgress: !!fileUsing('reportProgress'),
  };
}
