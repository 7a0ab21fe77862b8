// What the modules get from outside: style sheets, which scripts.py links as text, and globals.

declare module "*.css" {
  const text: string
  export default text
}
// biome-ignore lint/suspicious/noExplicitAny: these come with Panel, which ships no types for them
declare var Bokeh: any, PyViz: any
// A served page of ours has it, from page.html.
declare var directLine: {send(text: string): void, hear?: (text: string) => void} | undefined
