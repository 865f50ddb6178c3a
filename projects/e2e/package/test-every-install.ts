// npm run test:install: the new-app test with its slow cases, the installs from a git URL.
process.env['TEST_GIT_INSTALL'] = '1';
process.argv.push('package/new-app');
await import('../../../tools/test');
