// An added import may close a cycle. That is harmless, since metadata is read at build(), unless
// a file in the cycle needs another while it loads, as for `extends` or `@Inject(Token)`.
import type { Project } from '../project/project.js';
import { isInstalled } from '../project/resolver.js';
import { TYPESCRIPT, type Module } from '../syntax/module.js';
import { Components } from './components.js';
import { planOf, valuesIn } from './plan.js';

/** `user` reads `name` while it loads, and may now load before `owner`, which declares it. */
export interface Hazard {
  readonly user: string;
  readonly name: string;
  readonly owner: string;
}

interface Vertex {
  readonly file: string;
  edges?: Edge[];
  /** The number of the last search that came here. */
  visit: number;
}

interface Edge {
  readonly to: Vertex;
  readonly isAdded?: boolean;
  readonly hazard?: Hazard;
}

/** Which uses of a name count. */
type When = 'atTop' | 'atLoad';

const graphs = { atTop: new WeakMap<Project, Graph>(), atLoad: new WeakMap<Project, Graph>() };

/** By file, the imports that the plugin would add to a module and that can make loading fail. */
export function hazardsOf(project: Project, module: Module, when: When): Map<string, Hazard> {
  if (!graphs[when].has(project)) graphs[when].set(project, new Graph(project, when));
  return graphs[when].get(project)!.hazardsOf(module);
}

class Graph {
  private readonly project: Project;
  private readonly when: When;
  private readonly vertices = new Map<string, Vertex>();
  private readonly components = new Components<Vertex>((vertex) =>
    this.edgesFrom(vertex).map(({ to }) => to),
  );
  private readonly risks = new Map<ReadonlySet<Vertex>, boolean>();
  private searches = 0;

  constructor(project: Project, when: When) {
    this.project = project;
    this.when = when;
  }

  hazardsOf(module: Module): Map<string, Hazard> {
    const hazards = new Map<string, Hazard>();
    const home = this.vertex(module.file);
    // The components are those of the files on disk, and another plugin may have changed this one.
    if (module === this.project.read(module.file) && !this.isAtRisk(home)) return hazards;
    home.edges = this.edgesOf(module);
    const added = home.edges.filter(({ isAdded }) => isAdded).map(({ to }) => to);
    if (this.hazardOnWay(added, home) === undefined) return hazards;
    // What the file loads anyway is in a cycle of the author's own.
    const loaded = new Set(this.reach([home], ({ isAdded }) => !isAdded));
    for (const target of added) {
      const hazard = loaded.has(target) ? undefined : this.hazardOnWay([target], home);
      if (hazard) hazards.set(target.file, hazard);
    }
    return hazards;
  }

  /** Whether a file is in a cycle in which one needs another while it loads. Few are, and only they are searched. */
  private isAtRisk(home: Vertex): boolean {
    const component = this.components.of(home);
    if (!this.risks.has(component)) {
      const edges = [...component].flatMap((vertex) => this.edgesFrom(vertex));
      this.risks.set(
        component,
        edges.some(({ hazard, to }) => hazard && component.has(to)),
      );
    }
    return this.risks.get(component)!;
  }

  private hazardOnWay(starts: Vertex[], home: Vertex): Hazard | undefined {
    const needs: Edge[] = [];
    this.reach(starts, (edge) => {
      if (edge.hazard) needs.push(edge);
      return edge.to !== home;
    });
    const direct = needs.find(({ to }) => to === home);
    if (direct) return direct.hazard;
    const leadsHome = (edges: Edge[]): boolean =>
      this.reach(edges.map(({ to }) => to)).includes(home);
    if (!leadsHome(needs)) return undefined;
    return needs.find((edge) => leadsHome([edge]) && !this.isOwnCycle(edge))?.hazard;
  }

  private isOwnCycle({ to, hazard }: Edge): boolean {
    return this.reach([to], ({ isAdded }) => !isAdded).includes(this.vertex(hazard!.user));
  }

  private reach(starts: Vertex[], takes?: (edge: Edge) => boolean): Vertex[] {
    const search = ++this.searches;
    const reached = [...new Set(starts)];
    for (const vertex of reached) vertex.visit = search;
    for (const vertex of reached) {
      for (const edge of this.edgesFrom(vertex)) {
        if (takes?.(edge) === false || edge.to.visit === search) continue;
        edge.to.visit = search;
        reached.push(edge.to);
      }
    }
    return reached;
  }

  private vertex(file: string): Vertex {
    if (!this.vertices.has(file)) this.vertices.set(file, { file, edges: undefined, visit: 0 });
    return this.vertices.get(file)!;
  }

  private edgesFrom(vertex: Vertex): Edge[] {
    return (vertex.edges ??= this.edgesOf(this.project.read(vertex.file)));
  }

  private edgesOf(module: Module | undefined): Edge[] {
    if (module === undefined) return [];
    const edges: Edge[] = [];
    const add = (file: string | undefined, kind?: Omit<Edge, 'to'>): void => {
      if (file && file !== module.file && TYPESCRIPT.test(file) && !isInstalled(file))
        edges.push({ to: this.vertex(file), isAdded: kind?.isAdded, hazard: kind?.hazard });
    };
    const { readings, follower } = planOf(this.project, module);
    for (const specifier of this.project.loadedBy(module))
      add(this.project.resolver.code(specifier, module.file));
    for (const name of module.loads.flatMap(({ locals = [] }) => locals)) {
      if (!module.uses?.[this.when].has(name)) continue;
      const { is, module: owner } = follower.inProject(module.names, [name]);
      if (owner && is !== 'type')
        add(owner.file, { hazard: { user: module.file, name, owner: owner.file } });
    }
    for (const { source } of [...readings.values()].flatMap(valuesIn))
      add(source?.file, { isAdded: true });
    return edges;
  }
}
