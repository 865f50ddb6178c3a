// Plain JavaScript, because it also runs where nothing was built: `ng add <git URL>` installs
// with scripts off, so `prepare` has not run.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { SchematicsException } = require('@angular-devkit/schematics');

const built = join(__dirname, '../../../dist/schematics/ng-add.cjs');

exports.ngAdd = (options) => {
  if (existsSync(built)) return require(built).ngAdd(options);
  throw new SchematicsException(
    'ngx-etag-fetcher was installed from git with scripts off, so it is not built. Run:\n\n' +
      '  npm uninstall ngx-etag-fetcher\n' +
      '  npm install <the git URL>\n' +
      '  ng add ngx-etag-fetcher\n',
  );
};
