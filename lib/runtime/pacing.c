#include "runtime/pacing.h"

#include "runtime/cost.h"

#include <math.h>

/* Idle threads that spin at all do so for at least this long. */
enum { SPIN_TIME = 1000000 };

/* A team may lose so much before it is given up, which lets it wake once. And so much of its gains
 * is remembered, which lets it survive being interrupted. */
enum { ALLOWED_LOSS = 400000, MOST_GAINED = 20000000 };

/* A loss is followed by several times as much work alone, which bounds its share of the time. A
 * first one may be an accident, so the factor grows only if the team loses again before it has
 * gained half of what can be remembered. */
enum { FIRST_RESPITE = 2, GROWTH = 4, LONGEST_RESPITE = 32 };

/* WEFT_PACE_ACCOUNTS for work that is too long to need one. */
static int account_for(double work)
{
    int account = 0;
    while (account < WEFT_PACE_ACCOUNTS && work >= (double)(WEFT_REPAYS_TEAM << 2 * (account + 1)))
        account++;
    return account;
}

void weft_pace_begin(weft_pace *pace, int64_t now)
{
    if (now - pace->burst_end > SPIN_TIME)
        pace->burst_start = now;
}

/* A short call on its own would spend more on waking the threads than it gains. A burst of them
 * wakes the team once, and may then find it spinning. */
bool weft_pace_allows(const weft_pace *pace, double work, int64_t now)
{
    int account = account_for(work);
    return account == WEFT_PACE_ACCOUNTS ||
           (pace->accounts[account].alone <= 0 &&
            work + (double)(now - pace->burst_start) >= WEFT_REPAYS_WAKING);
}

void weft_pace_end(weft_pace *pace, double work, int64_t start, int64_t end, double serial)
{
    pace->burst_end = end;
    if (account_for(work) == WEFT_PACE_ACCOUNTS)
        return;
    struct weft_account *account = &pace->accounts[account_for(work)];
    double taken = (double)(end - start);
    if (serial == 0) {
        account->alone = fmax(account->alone - taken, 0);
        return;
    }
    account->gained = fmin(account->gained + serial - taken, MOST_GAINED);
    if (account->gained >= MOST_GAINED / 2.0)
        account->respite = 0;
    if (account->gained >= -ALLOWED_LOSS)
        return;
    double respite = fmin(fmax(GROWTH * account->respite, FIRST_RESPITE), LONGEST_RESPITE);
    *account = (struct weft_account){.alone = respite * fmin(-account->gained, MOST_GAINED),
                                     .respite = respite};
}
