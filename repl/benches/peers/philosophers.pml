/* Polite(N) of examples/Philosophers.utp, for SPIN. It has the same states and transitions.
   spin -DN=8 -a philosophers.pml && cc -O2 -DSAFETY -DNOREDUCE -o pan pan.c && ./pan -m1000000 */
bit taken[N];

active [N] proctype Diner() {
#define f (_pid == N - 1 -> 0 : _pid)
#define g (_pid == N - 1 -> _pid : _pid + 1)
  do
  :: d_step { !taken[f] -> taken[f] = 1 };
     d_step { !taken[g] -> taken[g] = 1 };
     d_step { taken[g] = 1 };  /* eat */
     taken[g] = 0;
     taken[f] = 0
  od
}
