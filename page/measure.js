// Times the page from its opening to the flagship's verdict, and takes the picture that the README shows.

import { join } from "node:path";
import { ROOT, launch, verdicts, visit } from "./tests/browser.js";

const RUNS = 5;

for (let run = 1; run <= RUNS; run++) {
  // A new browser has compiled nothing yet.
  const browser = await launch();
  await visit(browser, { viewport: { width: 880, height: 620 } }, async (page) => {
    await page.click("#example");
    const [{ state }] = await verdicts(page);
    console.log(`${state} ${((await page.evaluate(() => performance.now())) / 1000).toFixed(2)} s after opening`);
    await page.mouse.move(0, 0);
    if (run === RUNS) await page.screenshot({ path: join(ROOT, "docs/referee/page.png") });
  });
  await browser.close();
}
