import type { Browser } from 'playwright-core';
import { until } from './site';

/** Tabs that Playwright leaves alone. Its own pages always count as visible, and cannot freeze. */
export async function plainTabs(browser: Browser) {
  const devtools = await browser.newBrowserCDPSession();
  const { browserContextId } = await devtools.send('Target.createBrowserContext');
  const waiting = new Map<number, (reply: any) => void>();
  devtools.on('Target.receivedMessageFromTarget', ({ message }) => {
    const reply = JSON.parse(message);
    waiting.get(reply.id)?.(reply);
  });

  /** In a window of its own, so that it hides no other. */
  async function open(url: string) {
    const { targetId } = await devtools.send('Target.createTarget', {
      url,
      browserContextId,
      newWindow: true,
    });
    const { sessionId } = await devtools.send('Target.attachToTarget', { targetId });
    async function send(method: string, params = {}) {
      const id = waiting.size + 1;
      const reply = new Promise<any>((resolve) => waiting.set(id, resolve));
      await devtools.send('Target.sendMessageToTarget', {
        sessionId,
        message: JSON.stringify({ id, method, params }),
      });
      return (await reply).result;
    }
    async function evaluate(expression: string) {
      const reply = await send('Runtime.evaluate', {
        expression,
        awaitPromise: true,
        returnByValue: true,
      });
      if (reply?.exceptionDetails) throw new Error(reply.result.description);
      return reply?.result.value;
    }
    await until(() => evaluate('"harness" in window'));
    return {
      send,
      evaluate,
      close: () => devtools.send('Target.closeTarget', { targetId }),
      async hide() {
        const { windowId } = await devtools.send('Browser.getWindowForTarget', { targetId });
        await devtools.send('Browser.setWindowBounds', {
          windowId,
          bounds: { windowState: 'minimized' },
        });
        await until(() => evaluate('document.hidden'));
      },
    };
  }

  return { open, close: () => devtools.send('Target.disposeBrowserContext', { browserContextId }) };
}

export type PlainTab = Awaited<ReturnType<Awaited<ReturnType<typeof plainTabs>>['open']>>;
