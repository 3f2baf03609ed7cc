/** Added only to a page that has a profile. The height is fixed, so the drawing above keeps its room. */
export const PROFILE_STYLE = `
#extras > #profile { display: grid; grid-template-rows: auto minmax(0, 1fr); height: 44vh; max-height: none; padding: 10px 16px 0; }
.node.critical rect { stroke: var(--accent); stroke-width: 3; }
.node.failed rect { fill: #ffe3e3; stroke: var(--fault); stroke-width: 3; }
.node.unfinished rect { fill: #fff1c2; stroke: var(--doubt); stroke-width: 3; stroke-dasharray: 7 3; }
#profile .phase { overflow: auto; padding-bottom: 10px; }
#profile .phases { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; padding-bottom: 6px; }
#profile .phases .soft { margin-left: 8px; font-size: 13px; }
#profile .phases button { --colour: var(--ink); font: inherit; font-weight: 600; padding: 5px 11px; border: 1px solid var(--line); border-radius: 6px; color: var(--colour); background: #fff; }
#profile .phases :is(.failed, .timedOut) { --colour: var(--fault); }
#profile .phases [aria-pressed='true'] { color: #fff; background: var(--colour); border-color: var(--colour); }
#profile .chain { margin: 4px 0 6px; font-size: 13px; }
#profile .chain::before { content: ''; display: inline-block; width: 18px; height: 10px; margin-right: 6px; border-radius: 2px; background: var(--accent); }
#profile pre { max-height: 12vh; overflow: auto; margin: 4px 0 8px; padding: 6px 10px; font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; border: 1px solid #f5c6c9; border-radius: 6px; background: #fff5f5; }
#profile :is(.axis, .span) { display: grid; grid-template-columns: var(--names) 60px minmax(0, 1fr) 80px; gap: 10px; width: 100%; font-size: 13px; padding: 0 6px; }
#profile .axis { position: sticky; top: 0; z-index: 1; height: 20px; color: var(--soft); background: #fff; }
#profile .axis .track { grid-column: 3; border-bottom: 1px solid var(--line); }
#profile .axis .track > * { position: absolute; bottom: 0; padding-left: 4px; border-left: 1px solid var(--line); white-space: nowrap; }
#profile .span { align-items: center; min-height: 22px; font: inherit; font-size: 13px; line-height: 1.2; text-align: left; color: var(--soft); border: 0; border-radius: 4px; background: none; scroll-margin-top: 20px; }
#profile .span:nth-child(even) { background: #f6f8fa; }
#profile .span:is(:hover, [aria-current='true']) { background: #dbeafe; }
#profile .span.critical { font-weight: 600; color: var(--ink); }
#profile .service { overflow-wrap: break-word; }
#profile .time { text-align: right; font-variant-numeric: tabular-nums; }
#profile .track { position: relative; }
#profile .span .track { height: 12px; }
#profile .bar { position: absolute; height: 100%; min-width: 2px; border-radius: 2px; background: #b9c3ce; }
#profile .critical .bar { background: var(--accent); }
#profile .failed .bar { background: var(--fault); }
#profile .unfinished .bar { background: repeating-linear-gradient(135deg, var(--doubt) 0 5px, #ecd08a 5px 10px); }
#profile .failed .note { color: var(--fault); }
#profile .unfinished .note { color: #7d4e00; }
`;
