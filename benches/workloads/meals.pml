/* The state graph of meals.palg, less its initial state.
   spin -DN=10 -o1 -o2 -o3 -a meals.pml && cc -O2 -DNOREDUCE -DNFAIR=4 -o pan pan.c && ./pan -a -f -m500000 */
bool taken[N];
#define lower (_pid == N - 1 -> 0 : _pid)
#define upper (_pid == N - 1 -> _pid : _pid + 1)

active [N] proctype Thinker() {
  do
  :: d_step { !taken[lower]; taken[lower] = true }
     d_step { !taken[upper]; taken[upper] = true }
eat: taken[upper] = false;
     taken[lower] = false
  od
}

ltl gets_up { [] (Thinker[0]@eat -> <> !Thinker[0]@eat) }
