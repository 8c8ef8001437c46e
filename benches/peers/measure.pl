% Times workload(Name, Size, Times, Answer, Goal), and prints its answers, milliseconds and peak MB.

main :-
    arguments(Name, Size),
    workload(Name, Size, Times, Answer, Goal),
    ( shows -> forall(Goal, (write(Answer), nl)) ; true ),
    milliseconds(Start),
    findall(Count, (between(1, Times, _), findall(Answer, Goal, All), length(All, Count)), Counts),
    milliseconds(End),
    sum_list(Counts, Answers),
    Time is End - Start,
    write(Answers), write(' '), write(Time), write(' '), flush_output,
    shell('awk \'/VmHWM/ { print $2 / 1024 }\' /proc/$PPID/status').
