% The transitive closure of the graph in ../workloads/features.rs, by SWI-Prolog's tabling.

:- table path/2.
:- dynamic edge/2.

path(From, To) :- path(From, Via), edge(Via, To).
path(From, To) :- edge(From, To).

workload(closure, Size, 1, [From, To], path(From, To)) :-
    Last is Size - 1,
    forall((between(0, Last, N), (M is (N + 1) mod Size ; M is (N * 7 + 3) mod Size)), assertz(edge(N, M))).
