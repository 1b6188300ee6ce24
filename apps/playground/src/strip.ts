import { graphTile } from "@fluxfold/pictures";
import { showTile } from "./dom.js";

/** Shows a graph over time in a low element, across all its width. */
export function showStrip(svg: SVGSVGElement, graph: Parameters<typeof graphTile>[0]): void {
  const { left, right } = graphTile(graph);
  const size = { width: Math.max(svg.clientWidth - left - right, 40), height: Math.max(svg.clientHeight - 32, 20) };
  showTile(svg, graphTile(graph, size), [left - 14, 8]);
}
