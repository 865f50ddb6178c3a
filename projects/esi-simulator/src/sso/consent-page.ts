import { PILOTS } from './pilots';

export function consentPage(scopes: readonly string[]): string {
  const rights = scopes.map((scope) => `<li><code>${escape(scope)}</code></li>`).join('');
  const buttons = PILOTS.map(
    ({ id, name }) => `<button name="pilot" value="${id}">Authorize as ${name}</button>`,
  );
  return page(`
    <p>This is a local simulator, and its pilots are invented.</p>
    <p>The application asks who you are${rights ? ', and for these scopes:' : '.'}</p>
    ${rights && `<ul>${rights}</ul>`}
    <form method="post">${buttons.join('')}<button>Deny</button></form>`);
}

export function errorPage(message: string): string {
  return page(`<p role="alert">The login cannot go on: ${escape(message)}</p>`);
}

function page(content: string): string {
  return `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Simulated sign-on</title>
  <link rel="icon" href="data:,">
  <style>
    html { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
    main { max-width: 32rem; margin: 3rem auto; padding: 0 1rem; overflow-wrap: anywhere }
    form { display: grid; gap: 0.75rem }
    button { font: inherit; padding: 0.6rem }
  </style>
  <main><h1>Simulated sign-on</h1>${content}</main>
</html>`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
