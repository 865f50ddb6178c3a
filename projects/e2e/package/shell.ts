import { exec } from 'node:child_process';
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { workspaceRoot } from '../../../tools/workspace';

const TIME_LIMIT = 20 * 60_000;

/** Runs a command as in a user's terminal, which has nothing of the checkout. Returns its output. */
export function shell(command: string, cwd: string, binFolders: string[] = []) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_(local_prefix|loglevel|omit_lock))|NODE_TEST|PATH$)/i.test(
        name,
      ),
  );
  const path = process.env['PATH']!.split(delimiter).filter(
    (bin) => !bin.startsWith(workspaceRoot),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [...binFolders, ...path].join(delimiter),
    NG_CLI_ANALYTICS: 'false',
    NO_COLOR: '1',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  };
  return new Promise<string>((resolve, reject) =>
    exec(command, { cwd, env, timeout: TIME_LIMIT, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      error
        ? reject(
            new Error(`"${command}" failed (${error.signal ?? error.code}):\n${stdout}${stderr}`),
          )
        : resolve(stdout),
    ),
  );
}

export function temporaryFolder() {
  return realpathSync(mkdtempSync(join(tmpdir(), 'etag-package-')));
}
