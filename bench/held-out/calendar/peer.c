// Walks through the calendar a day at a time, counting unlucky Fridays and saving pocket money with interest.
#include <stdio.h>

#define YEARS 200000

int main(void) {
    int weekday = 1, unlucky = 0, long_weekends = 0, bikes = 0;
    double savings = 0.0;
    for (int year = 1; year <= YEARS; year++) {
        for (int month = 1; month <= 12; month++) {
            int days = 31;
            if (month == 4 || month == 6 || month == 9 || month == 11) days = 30;
            if (month == 2) days = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
            for (int day = 1; day <= days; day++) {
                if (weekday == 5 && day == 13) unlucky++;
                if (day == 1 && (weekday == 1 || weekday == 5)) long_weekends++;
                if (weekday == 6) savings += 2.5;
                weekday = (weekday + 1) % 7;
            }
            savings += savings * 0.03 * days / 365;
            if (savings >= 199.0) {
                savings -= 199.0;
                bikes++;
            }
        }
    }
    printf("unlucky %d\nlong weekends %d\nbikes %d\n", unlucky, long_weekends, bikes);
    return 0;
}
