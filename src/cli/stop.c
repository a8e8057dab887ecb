#include "cli/stop.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "output/side_file.h"

enum { GRACE_SECONDS = 5 };

static atomic_bool deferring, requested;

static void leave(void)
{
    static const char AT_ONCE[] = "\nspindrift: interrupted\n";
    static const char SAVED[] = "\nspindrift: interrupted; go on with --resume\n";
    spd_side_files_abandon();
    const ssize_t written = deferring ? write(STDERR_FILENO, SAVED, sizeof SAVED - 1)
                                      : write(STDERR_FILENO, AT_ONCE, sizeof AT_ONCE - 1);
    (void)written;
    _exit(EXIT_INTERRUPTED);
}

static void on_signal(int number)
{
    if (!deferring || number == SIGALRM) {
        leave();
    }
    // Launchers and `timeout` send a signal twice, so a repeat counts only after a second.
    const unsigned left = atomic_exchange(&requested, true) ? alarm(0) : 0;
    if (left > 0 && left < GRACE_SECONDS) {
        leave();
    }
    alarm(GRACE_SECONDS);
}

void stop_install(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); // a limit on file size is then an error that can be worded
}

void stop_defer(void)
{
    deferring = true;
}

bool stop_requested(void)
{
    return atomic_load_explicit(&requested, memory_order_relaxed);
}

void stop_request(void)
{
    requested = true;
}
